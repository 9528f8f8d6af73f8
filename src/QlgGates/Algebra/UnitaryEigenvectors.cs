using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace QlgGates.Algebra;

/// <summary>Orthonormal eigenvectors of a unitary matrix, which the general eigensolver does not give for equal levels.</summary>
internal static class UnitaryEigenvectors
{
    /// <summary>With no relation to any model, it keeps most conjugate eigenvalues apart, which saves time.</summary>
    private static readonly Complex Turn = Phase.Of(0.5772156649);

    /// <summary>The eigenvectors as columns, with residuals of about the size times the rounding unit.</summary>
    /// <remarks>
    /// U shares them with its Hermitian part, whose solver is quick. That part has only the cosines of the eigenvalues' angles,
    /// so where cosines are close the vectors are mixed, and each such cluster is diagonalised again.
    /// </remarks>
    public static Matrix<Complex> Of(Matrix<Complex> unitary)
    {
        int size = unitary.RowCount;
        Evd<Complex> hermitian = HermitianPart.Diagonalised(Matrix<Complex>.Build.DenseOfMatrix(unitary) * Turn);
        Matrix<Complex> vectors = hermitian.EigenVectors;
        double Cosine(int i) => hermitian.EigenValues[i].Real;
        for (int start = 0, end; start < size; start = end)
        {
            // The cosines ascend, and those of a cluster span less than 1/2.
            for (end = start + 1; end < size && Cosine(end) - Cosine(end - 1) < 0.5 / size;)
            {
                end++;
            }

            Matrix<Complex> cluster = vectors.SubMatrix(0, size, start, end - start);
            if (end - start > 1 && !cluster.EnumerateColumns().All(vector => IsEigenvector(unitary, vector)))
            {
                Matrix<Complex> within = cluster.ConjugateTransposeThisAndMultiply(unitary * cluster);
                Matrix<Complex> tangents = Cayley(within * (Cosine(start) + Cosine(end - 1) < 0 ? -Turn : Turn));
                vectors.SetSubMatrix(0, start, cluster * tangents.Evd(Symmetricity.Hermitian).EigenVectors);
            }
        }

        return vectors;
    }

    /// <summary>
    /// The Hermitian matrix with tan(φ/2) for each eigenvalue e^(iφ), which must not be near −1. Different eigenvalues stay
    /// apart. It is real if the unitary is symmetric.
    /// </summary>
    public static Matrix<Complex> Cayley(Matrix<Complex> unitary)
    {
        Matrix<Complex> one = Matrix<Complex>.Build.DenseIdentity(unitary.RowCount);
        return HermitianPart.Of((one + unitary).LU().Solve(one - unitary) * Complex.ImaginaryOne);
    }

    private static bool IsEigenvector(Matrix<Complex> unitary, MathNet.Numerics.LinearAlgebra.Vector<Complex> vector)
    {
        MathNet.Numerics.LinearAlgebra.Vector<Complex> image = unitary * vector;
        return (image - (vector.ConjugateDotProduct(image) * vector)).L2Norm() <= 2e-16 * vector.Count;
    }
}
