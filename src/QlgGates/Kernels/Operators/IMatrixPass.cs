namespace QlgGates.Kernels;

/// <summary>Some terms of an operator, on a state that is a matrix with contiguous rows. Threads may share it.</summary>
internal unsafe interface IMatrixPass
{
    long Bytes { get; }

    /// <summary>Adds the terms times the source to the image. The result does not depend on the threads.</summary>
    void AddTo(Complex* image, Complex* source);
}
