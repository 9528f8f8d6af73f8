namespace QlgGates.Kernels;

/// <summary>What an operator is compiled for.</summary>
internal enum OperatorUse
{
    /// <summary>The operator times a state.</summary>
    Image,

    /// <summary>The norm of the image, which is not stored.</summary>
    Norm,

    Mean,

    /// <summary>The mean of each term.</summary>
    TermMeans,
}
