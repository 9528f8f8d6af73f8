using MathNet.Numerics.LinearAlgebra;

namespace QlgGates.Simulation;

/// <summary>Eigenvalues and entropy of density matrices.</summary>
internal static class Spectrum
{
    /// <summary>The largest matrix that is diagonalised. The time grows as the cube, and is minutes here.</summary>
    public const int LargestSize = 4096;

    /// <summary>The eigenvalues of a positive semidefinite matrix, without the zeros of its empty rows.</summary>
    public static IEnumerable<double> Of(Matrix<Complex> density)
    {
        // Rows below this cannot change a digit, and their squares would underflow in the reduction.
        double[] diagonal = [.. Enumerable.Range(0, density.RowCount).Select(i => density[i, i].Real)];
        double scale = diagonal.DefaultIfEmpty().Max();
        int[] kept = [.. Enumerable.Range(0, diagonal.Length).Where(i => diagonal[i] > 1e-40 * scale)];
        RequireSize(kept.Length);
        return kept.Length == 0
            ? []
            : Matrix<Complex>
                .Build.Dense(kept.Length, kept.Length, (i, j) =>
                    i == j ? diagonal[kept[i]] / scale : density[kept[i], kept[j]] / scale
                )
                .Evd(Symmetricity.Hermitian)
                .EigenValues.Select(value => Math.Max(0, scale * value.Real));
    }

    /// <summary>−Σ p ln p.</summary>
    public static double Entropy(IEnumerable<double> probabilities) =>
        probabilities.Where(p => p is > 0 and < 1).Sum(p => -p * Math.Log(p));

    public static void RequireSize(int size)
    {
        if (size > LargestSize)
        {
            throw new InvalidOperationException(
                Guard.Text(
                    $"A density matrix may have at most {LargestSize} rows to be diagonalised, but this one reaches {size}. Choose fewer modes."
                )
            );
        }
    }
}
