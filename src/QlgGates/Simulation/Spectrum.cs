using MathNet.Numerics.LinearAlgebra;
using QlgGates.Kernels;

namespace QlgGates.Simulation;

/// <summary>Eigenvalues and entropy of density matrices.</summary>
internal static class Spectrum
{
    /// <summary>The largest matrix that is diagonalised. The time grows as the cube, and is many seconds here.</summary>
    public const int LargestSize = 4096;

    /// <summary>The eigenvalues of a positive semidefinite matrix, without the zeros of its empty rows.</summary>
    /// <param name="density">Only its upper triangle is read. A dense one is destroyed.</param>
    public static double[] Of(Matrix<Complex> density)
    {
        // Rows and entries below these bounds cannot change a digit, and their products would be subnormal.
        double[] diagonal = [.. Enumerable.Range(0, density.RowCount).Select(i => density.At(i, i).Real)];
        double scale = diagonal.DefaultIfEmpty().Max();
        int[] kept = [.. Enumerable.Range(0, diagonal.Length).Where(i => diagonal[i] > 1e-40 * scale)];
        RequireSize(kept.Length);

        // An entry only moves forwards, so the rows that are kept can close up in place.
        Complex[] scaled = density.AsColumnMajorArray() ?? Matrices.Square<Complex>(kept.Length).AsColumnMajorArray();
        for (int j = 0; j < kept.Length; j++)
        {
            for (int i = 0; i <= j; i++)
            {
                Complex entry = density.At(kept[i], kept[j]) / scale;
                scaled[(j * kept.Length) + i] = Math.Abs(entry.Real) + Math.Abs(entry.Imaginary) < 1e-40 ? 0 : entry;
            }
        }

        return Array.ConvertAll(HermitianEigenvalues.Of(scaled, kept.Length), value => Math.Max(0, scale * value));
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
