using System.Runtime.InteropServices;
using MathNet.Numerics.LinearAlgebra;
using QlgGates.Algebra;
using QlgGates.Machine;

namespace QlgGates.Simulation.Engines;

/// <summary>Correlations and density matrices from a state's nonzero amplitudes, one at a time.</summary>
/// <remarks>
/// For each state r of one particle fewer, let v[p] = ⟨r|a_p|ψ⟩. The one-body density matrix is the sum of the
/// products conj(v[p]) v[q], and the two-body one follows likewise from pairs.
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
        return Matrices.AddAdjoint(pairs);
    }

    /// <summary>The <see cref="Engine.CoherenceByDistance"/> of a one-body density matrix.</summary>
    public static Complex[] ByDistance(Matrix<Complex> density, int cell)
    {
        var sums = new Complex[density.RowCount / cell];
        foreach ((int p, int q, Complex value) in density.EnumerateIndexed(Zeros.AllowSkip))
        {
            sums[((q / cell) - (p / cell) + sums.Length) % sums.Length] += p % cell == q % cell ? value : 0;
        }

        return sums;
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
                .SelectMany(table => RemovalsByRest(table, 1, state.Modes))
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

    public static Complex[,,,] SparseTwoBody(SparseEngine state) => Matrices.TwoBody(state.Modes, half =>
        {
            foreach (SparseTable table in state.Tables.Where(table => table.Particles > 1))
            {
                foreach (List<(int Pair, Complex Value)> removals in RemovalsByRest(table, 2, state.Modes))
                {
                    foreach ((int row, Complex bra) in removals)
                    {
                        foreach ((int column, Complex ket) in removals)
                        {
                            half[(column * state.Modes * state.Modes) + row] += Complex.Conjugate(bra) * ket / 2;
                        }
                    }
                }
            }
        });

    /// <summary>For each rest, ⟨rest|a_p|ψ⟩ at the place p, or for two particles ⟨rest|a_q a_p|ψ⟩ at p · modes + q.</summary>
    private static List<List<(int Place, Complex Value)>> RemovalsByRest(SparseTable table, int removed, int modes)
    {
        MemoryBudget.Require(
            table.Count * StateSize.Dimension(table.Particles, removed) * (32 + (4.0 * table.Particles)),
            Guard.Text($"The density matrix of a sparse state of {table.Count} amplitudes"),
            "The sector backend needs no such lists."
        );
        var rests = new SparseTable(table.Particles - removed);
        var removals = new List<List<(int, Complex)>>();
        void Add(ReadOnlySpan<int> remaining, int place, Complex value)
        {
            int rest = rests.IndexOf(remaining);
            if (rest == removals.Count)
            {
                removals.Add([]);
            }

            removals[rest].Add((place, value));
        }

        foreach (int index in table.InSectorOrder())
        {
            ReadOnlySpan<int> occupied = table.Key(index);
            for (int first = 0; first < occupied.Length; first++)
            {
                int[] others = [.. occupied[..first], .. occupied[(first + 1)..]];
                Complex value = Occupancy.Sign(first) * table.Values[index];
                if (removed == 1)
                {
                    Add(others, occupied[first], value);
                }

                for (int second = first; removed == 2 && second < others.Length; second++)
                {
                    int place = (occupied[first] * modes) + others[second];
                    Add([.. others[..second], .. others[(second + 1)..]], place, Occupancy.Sign(second) * value);
                }
            }
        }

        return removals;
    }
}
