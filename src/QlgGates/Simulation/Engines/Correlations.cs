using System.Runtime.InteropServices;
using MathNet.Numerics.LinearAlgebra;
using QlgGates.Algebra;
using QlgGates.Machine;

namespace QlgGates.Simulation.Engines;

/// <summary>The mode-by-mode matrices ⟨n_p n_q⟩ and ⟨a†_p a_q⟩ of stored amplitudes.</summary>
/// <remarks>
/// For each state r of one particle fewer, let v[p] = ⟨r|a_p|ψ⟩. The one-body density matrix is the sum of the
/// products conj(v[p]) v[q].
/// </remarks>
internal static class Correlations
{
    public static Matrix<double> Pairs(Engine state, Bins bins)
    {
        Matrix<double> pairs = Matrices.Square<double>(bins.Count);
        (double[] values, int count) = (pairs.AsColumnMajorArray(), pairs.RowCount);
        state.Visit(
            (occupied, amplitude) =>
            {
                double weight = amplitude.Squared();
                for (int j = 0; j < occupied.Length; j++)
                {
                    for (int i = j - 1; i >= 0 && bins.Hold(occupied[j]); i--)
                    {
                        if (bins.Hold(occupied[i]))
                        {
                            values[(bins.Of(occupied[j]) * count) + bins.Of(occupied[i])] += weight;
                        }
                    }
                }
            }
        );
        return pairs + pairs.Transpose();
    }

    public static Matrix<Complex> OneBody(Engine state)
    {
        Matrix<Complex> density = Matrices.Square<Complex>(state.Modes);
        var removals = new Complex[state.Modes];
        int[] modes = [.. Enumerable.Range(0, state.Modes)];
        foreach (int particles in state.ParticleNumbers.Where(particles => particles > 0))
        {
            int[] rest = [.. Enumerable.Range(0, particles - 1)];
            for (long left = SectorBasis.Count(state.Modes, particles - 1); left > 0; left--, Occupancy.Advance(rest))
            {
                AddRemovals(density, state, rest, modes, removals);
            }
        }

        return Mirrored(density);
    }

    /// <summary>Adds what one state of a particle fewer gives to the upper triangle of the matrix on some modes.</summary>
    public static void AddRemovals(Matrix<Complex> density, Engine state, int[] rest, int[] modes, Complex[] removals)
    {
        int[] occupied = new int[rest.Length + 1];
        for (int i = 0; i < modes.Length; i++)
        {
            rest.CopyTo(occupied, 0);
            int count = rest.Length,
                sign = Occupancy.Act([new Ladder(modes[i], true)], occupied, ref count);
            removals[i] = sign == 0 ? 0 : sign * Complex.Conjugate(state.Amplitude(occupied));
        }

        AddOuterProduct(density, removals);
    }

    public static Matrix<double> SparsePairs(SparseEngine state)
    {
        var pairs = new Dictionary<(int P, int Q), double>();
        state.Visit(
            (occupied, amplitude) =>
            {
                foreach (int p in occupied)
                {
                    foreach (int q in occupied)
                    {
                        CollectionsMarshal.GetValueRefOrAddDefault(pairs, (p, q), out _) += amplitude.Squared();
                    }
                }
            }
        );
        return Matrix<double>.Build.SparseOfIndexed(
            state.Modes,
            state.Modes,
            pairs.Select(pair => (pair.Key.P, pair.Key.Q, pair.Value))
        );
    }

    public static Matrix<Complex> SparseOneBody(SparseEngine state)
    {
        var density = new Dictionary<(int P, int Q), Complex>();
        foreach (
            List<(int Mode, Complex Value)> removals in state
                .Tables.Where(table => table.Particles > 0)
                .SelectMany(RemovalsByRest)
        )
        {
            foreach ((int p, Complex bra) in removals)
            {
                foreach ((int q, Complex ket) in removals)
                {
                    CollectionsMarshal.GetValueRefOrAddDefault(density, (p, q), out _) += Complex.Conjugate(bra) * ket;
                }
            }
        }

        return Matrix<Complex>.Build.SparseOfIndexed(
            state.Modes,
            state.Modes,
            density.Select(pair => (pair.Key.P, pair.Key.Q, pair.Value))
        );
    }

    /// <summary>Adds v v† to the upper triangle of a dense matrix.</summary>
    public static void AddOuterProduct(Matrix<Complex> matrix, ReadOnlySpan<Complex> v)
    {
        Complex[] values = matrix.AsColumnMajorArray();
        int first = v.IndexOfAnyExcept(Complex.Zero);
        for (int q = first; q >= 0 && q < v.Length; q++)
        {
            if (v[q] != 0)
            {
                Span<Complex> column = values.AsSpan((q * v.Length) + first, q + 1 - first);
                VectorLoops.Combine(column, Complex.Conjugate(v[q]), v[first..(q + 1)], column);
            }
        }
    }

    /// <summary>Fills the lower triangle of a Hermitian matrix from the upper.</summary>
    public static Matrix<Complex> Mirrored(Matrix<Complex> matrix)
    {
        for (int q = 0; q < matrix.ColumnCount; q++)
        {
            for (int p = 0; p < q; p++)
            {
                matrix.At(q, p, Complex.Conjugate(matrix.At(p, q)));
            }
        }

        return matrix;
    }

    private static List<List<(int Mode, Complex Value)>> RemovalsByRest(SparseTable table)
    {
        var rests = new SparseTable(table.Particles - 1);
        var removals = new List<List<(int, Complex)>>();
        foreach (int index in table.InSectorOrder())
        {
            ReadOnlySpan<int> occupied = table.Key(index);
            for (int particle = 0; particle < occupied.Length; particle++)
            {
                int rest = rests.IndexOf([.. occupied[..particle], .. occupied[(particle + 1)..]]);
                if (rest == removals.Count)
                {
                    removals.Add([]);
                }

                removals[rest].Add((occupied[particle], Occupancy.Sign(particle) * table.Values[index]));
            }
        }

        return removals;
    }
}
