using MathNet.Numerics.LinearAlgebra;

namespace QlgGates.Verification.Proofs;

/// <summary>Eigenvalues of the Hermitian parts of a matrix, which may be tiny.</summary>
internal static class Hermitian
{
    /// <summary>Those of (A + A†)/2.</summary>
    public static double[] OfRealPart(int size, Func<int, int, Complex> element)
    {
        if (size == 1)
        {
            return [element(0, 0).Real];
        }

        Matrix<Complex> matrix = Matrix<Complex>.Build.Dense(size, size, (row, column) =>
            (element(row, column) + Complex.Conjugate(element(column, row))) / 2
        );
        double scale = matrix.Enumerate().Max(value => value.Magnitude);
        if (scale < 1e-150)
        {
            return new double[size];
        }

        // The solver squares entries, so very small ones would underflow in it.
        matrix.MapInplace(value => value.Magnitude < 1e-20 * scale ? 0 : value / scale);
        return [.. matrix.Evd(Symmetricity.Hermitian).EigenValues.Select(value => value.Real * scale)];
    }

    /// <summary>Those of (A − A†)/2i, which for a unitary A are the sines of its angles.</summary>
    public static double[] OfImaginaryPart(int size, Func<int, int, Complex> element) =>
        OfRealPart(size, (row, column) => -Complex.ImaginaryOne * element(row, column));
}
