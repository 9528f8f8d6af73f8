using System.Runtime.CompilerServices;
using CommunityToolkit.HighPerformance.Buffers;
using QlgGates.Machine;

namespace QlgGates.Kernels;

/// <summary>A permutation of modes on two particles, in place and in about one trip through memory.</summary>
/// <remarks>
/// The sector is a triangle with a row for each higher mode. A pair that keeps its order stays in one row, so rows move
/// along the cycles of the permutation and are shuffled on the way. The pairs that change order would cross rows. They are
/// set aside first, which is why this suits permutations that take most modes only a part of the way round.
/// </remarks>
internal sealed unsafe class PairPermutation
{
    private const int Items = 64;

    /// <summary>For each mode, where its content comes from.</summary>
    private readonly int[] _sources;
    private readonly bool _fermionic;

    /// <summary>Where each row's crossing pairs lie among what is set aside. The last entry is their number.</summary>
    private readonly long[] _crossingStarts;
    private readonly List<Chain> _chains = [];
    private readonly long _asideLength;

    public PairPermutation(int[] sources, bool fermionic)
    {
        (_sources, _fermionic, _crossingStarts) = (sources, fermionic, CrossingStarts(sources));
        _asideLength = _crossingStarts[^1];
        long most = Math.Max(1, Start(sources.Length) / Items);
        bool[] done = new bool[sources.Length];
        for (int head = 0; head < sources.Length; head++)
        {
            // A long cycle is cut into chains. Each reads the next one's first row, which must be set aside too.
            int firstChain = _chains.Count;
            for (int row = head; !done[row];)
            {
                (int first, int rows) = (row, 0);
                for (long work = 0; !done[row] && work < most; work += row, row = sources[row], rows++)
                {
                    done[row] = true;
                }

                bool isWhole = _chains.Count == firstChain && row == head;
                _chains.Add(new Chain(first, rows, row, isWhole ? -1 : _asideLength));
                _asideLength += isWhole ? 0 : row;
            }
        }
    }

    /// <summary>About the nanoseconds of one core that a pass takes, or infinity if too much would be set aside.</summary>
    public double Cost =>
        _asideLength > Math.Min(1 << 29, (2 << 20) + (Start(_sources.Length) / 12))
            ? double.PositiveInfinity
            : 5000 + (2.2 * Start(_sources.Length)) + (12.0 * _asideLength);

    public void Apply(SectorSpan state)
    {
        // Pooled memory is touched already, which saves as much time as filling it takes.
        using SpanOwner<Complex> room = SpanOwner<Complex>.Allocate((int)_asideLength);
        fixed (Complex* pinned = room.Span)
        {
            Complex* aside = pinned;
            Workers.For(Items + _chains.Count, state.Length, item =>
            {
                if (item < Items)
                {
                    SetAside(state.Origin, aside, RowAt(item), RowAt(item + 1));
                }
                else if (_chains[item - Items] is { Aside: >= 0 } chain)
                {
                    new Span<Complex>(state.Origin + Start(chain.Next), chain.Next).CopyTo(new(aside + chain.Aside, chain.Next));
                }
            });
            Workers.For(_chains.Count, state.Length, item => Move(state.Origin, aside, _chains[item]));
        }
    }

    private static long Start(int row) => (long)row * (row - 1) / 2;

    /// <summary>Counts, with a Fenwick tree, the earlier modes whose content comes from further up.</summary>
    private static long[] CrossingStarts(int[] sources)
    {
        long[] starts = new long[sources.Length + 1];
        int[] tree = new int[sources.Length + 1];
        for (int row = 0; row < sources.Length; row++)
        {
            starts[row + 1] = starts[row] + row;
            for (int node = sources[row]; node > 0; node &= node - 1)
            {
                starts[row + 1] -= tree[node];
            }

            for (int node = sources[row] + 1; node < tree.Length; node += node & -node)
            {
                tree[node]++;
            }
        }

        return starts;
    }

    /// <summary>Cuts the rows into items with about as many crossing pairs.</summary>
    private int RowAt(int item)
    {
        int found = Array.BinarySearch(_crossingStarts, Workers.Cut(_crossingStarts[^1], item, Items));
        return Math.Min(found < 0 ? ~found : found, _sources.Length);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SetAside(Complex* state, Complex* aside, int firstRow, int endRow)
    {
        int[] sources = _sources;
        for (int row = firstRow; row < endRow; row++)
        {
            int source = sources[row];
            var limit = new Vector<int>(source);
            Complex* next = aside + _crossingStarts[row],
                end = aside + _crossingStarts[row + 1];
            for (int column = 0; next < end; column++)
            {
                // A crossing pair lies further on, so the search ends within the row.
                while (column + Vector<int>.Count <= row && Vector.LessThanAll(new Vector<int>(sources, column), limit))
                {
                    column += Vector<int>.Count;
                }

                if (sources[column] > source)
                {
                    Complex value = state[Start(sources[column]) + source];
                    *next++ = _fermionic ? -value : value;
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Move(Complex* state, Complex* aside, Chain chain)
    {
        using SpanOwner<Complex> copy = SpanOwner<Complex>.Allocate(chain.Aside < 0 ? chain.Next : 0);
        new Span<Complex>(state + Start(chain.Next), copy.Length).CopyTo(copy.Span);
        fixed (Complex* copied = copy.Span)
        fixed (int* sources = _sources)
        {
            Complex* last = chain.Aside < 0 ? copied : aside + chain.Aside;
            for (int row = chain.First, left = chain.Rows; left > 0; row = sources[row], left--)
            {
                int source = sources[row];
                Shuffle(
                    state + Start(row),
                    row,
                    left > 1 ? state + Start(source) : last,
                    source,
                    sources,
                    aside + _crossingStarts[row]
                );
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Shuffle(Complex* to, long length, Complex* from, long fromLength, int* sources, Complex* crossing)
    {
        for (long column = 0; column < length; column++)
        {
            long other = sources[column];
            if (other < fromLength)
            {
                Prefetch.Line(from + other + 128);
                to[column] = from[other];
            }
            else
            {
                to[column] = *crossing++;
            }
        }
    }

    /// <summary>Rows that each take the content of the next.</summary>
    /// <param name="First">The first row to be written.</param>
    /// <param name="Rows">How many are written.</param>
    /// <param name="Next">The row whose content the last one takes.</param>
    /// <param name="Aside">Where that row is set aside, or −1 if it is <paramref name="First"/> itself.</param>
    private readonly record struct Chain(int First, int Rows, int Next, long Aside);
}
