using MathNet.Numerics.LinearAlgebra;

namespace QlgGates.Tests.Support;

internal static class Rounding
{
    /// <summary>The matrix as it would be read back from print.</summary>
    public static Matrix<Complex> Rounded(this Matrix<Complex> matrix, int digits) =>
        matrix.Map(entry => new Complex(Math.Round(entry.Real, digits), Math.Round(entry.Imaginary, digits)));
}
