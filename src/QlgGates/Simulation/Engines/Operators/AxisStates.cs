using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using QlgGates.Algebra;
using QlgGates.Kernels;

namespace QlgGates.Simulation.Engines;

/// <summary>The basis states of some consecutive axes of a product, as bit strings in the order of storage.</summary>
internal sealed class AxisStates
{
    /// <summary>The most entries in a matrix. They take 12 or 20 bytes each.</summary>
    public const int MostEntries = 1 << 21;

    private readonly long[] _states;
    private readonly Dictionary<long, int> _positions = [];

    /// <param name="axes">Of at most 64 modes together.</param>
    public AxisStates(IEnumerable<SectorProduct.Axis> axes)
    {
        var product = new SectorProduct(axes.Select(axis => (axis.Modes, axis.Particles)));
        int[] occupied = new int[product.Axes.Sum(axis => axis.Particles)];
        _states = new long[product.Length];
        product.Unrank(0, occupied);
        for (int position = 0; position < _states.Length; position++, product.Advance(occupied))
        {
            _positions[_states[position] = Occupancy.ToBits(occupied)] = position;
        }
    }

    public int Count => _states.Length;

    /// <summary>Whether a term has an entry in a row. If so, that is the sign times its coefficient, in that column.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool HasEntry(in BitTerm term, int row, out int column, out int sign)
    {
        long state = _states[row];
        bool has = (state & term.Tested) == term.Required;
        column = !has || term.Flipped == 0 ? row : _positions[state ^ term.Flipped];
        sign = Occupancy.Sign((int)long.PopCount(state & term.Signed));
        return has;
    }

    /// <summary>The matrix of some terms, or null if it has fewer entries in a row than asked for, or too many in all.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public AxisMatrix? Matrix(BitTerm[] terms, int fewestEntries, long lanes, bool isOuter)
    {
        List<(int Row, int Column, Complex Value)> entries = [];
        int[] endOf = new int[Count];
        for (int row = 0; row < Count && entries.Count <= MostEntries; row++)
        {
            int start = entries.Count;
            foreach (ref readonly BitTerm term in terms.AsSpan())
            {
                if (HasEntry(term, row, out int column, out int sign))
                {
                    // Terms that differ in their number operators share an entry.
                    if (endOf[column] <= start)
                    {
                        entries.Add((row, column, 0));
                        endOf[column] = entries.Count;
                    }

                    CollectionsMarshal.AsSpan(entries)[endOf[column] - 1].Value += sign * term.Coefficient;
                }
            }
        }

        return entries.Count >= (long)fewestEntries * Count && entries.Count <= MostEntries
            ? AxisMatrix.Of(Count, CollectionsMarshal.AsSpan(entries), lanes, isOuter)
            : null;
    }
}
