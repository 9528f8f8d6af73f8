using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace QlgGates.Algebra;

/// <summary>(M + M†)/2 of a matrix with entries of about 1, made safe for the eigensolver.</summary>
internal static class HermitianPart
{
    /// <summary>Without entries so small that the eigensolver, which divides by them, would overflow.</summary>
    public static Matrix<Complex> Of(Matrix<Complex> matrix) =>
        Matrix<Complex>.Build.Dense(matrix.RowCount, matrix.RowCount, (i, j) =>
            (matrix.At(i, j) + Complex.Conjugate(matrix.At(j, i))) / 2 is var entry && entry.Squared() > 1e-60 ? entry : 0
        );

    /// <summary>Its eigenvalues, ascending, and its eigenvectors.</summary>
    public static Evd<Complex> Diagonalised(Matrix<Complex> matrix) => Of(matrix).Evd(Symmetricity.Hermitian);
}
