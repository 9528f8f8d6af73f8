namespace QlgGates.Kernels;

/// <summary>What an operator is compiled for.</summary>
internal enum OperatorUse
{
    /// <summary>The operator times a state, or the norm of that.</summary>
    Image,

    Mean,

    /// <summary>The mean of each term.</summary>
    TermMeans,
}
