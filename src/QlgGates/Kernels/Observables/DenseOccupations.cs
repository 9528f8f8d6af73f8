using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using CommunityToolkit.HighPerformance;
using QlgGates.Machine;

namespace QlgGates.Kernels;

/// <summary>⟨n_p⟩ for every mode of a full state vector, in one read of its amplitudes.</summary>
/// <remarks>
/// The vector is read as rows. Column sums give the modes of the low bits, and row sums those of the high bits.
/// </remarks>
internal static class DenseOccupations
{
    private const int RowBits = 9;

    public static double[] Of(AmplitudeBuffer state)
    {
        int modes = BitOperations.Log2((ulong)state.Length),
            rowBits = Math.Min(modes, RowBits);
        long rows = state.Length >> rowBits;
        double[][] parts = new double[Workers.Items(state.Length)][];
        Workers.For(parts.Length, state.Length, item =>
        {
            double[] part = parts[item] = new double[modes],
                columns = new double[2 << rowBits];
            for (long row = Workers.Cut(rows, item, parts.Length); row < Workers.Cut(rows, item + 1, parts.Length); row++)
            {
                ReadOnlySpan<double> values = state.Slice(row << rowBits, 1 << rowBits).Cast<Complex, double>();
                TensorPrimitives.MultiplyAdd(values, values, columns, columns);
                Credit(part, row << rowBits, TensorPrimitives.SumOfSquares(values));
            }

            for (int column = 0; column < 1 << rowBits; column++)
            {
                Credit(part, column, columns[2 * column] + columns[(2 * column) + 1]);
            }
        });
        return [.. Enumerable.Range(0, modes).Select(mode => parts.Sum(part => part[mode]))];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Credit(double[] occupations, long bits, double weight)
    {
        for (; bits != 0; bits &= bits - 1)
        {
            occupations[BitOperations.TrailingZeroCount(bits)] += weight;
        }
    }
}
