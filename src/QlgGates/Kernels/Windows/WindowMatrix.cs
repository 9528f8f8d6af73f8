using QlgGates.Machine;

namespace QlgGates.Kernels;

/// <summary>
/// A part of a state that a window keeps to itself, seen as a matrix. A row is a state of the window's modes, a lane is
/// a state of all the others, and an amplitude's position is its row's offset plus its lane's.
/// </summary>
/// <remarks>
/// In a sector, a window across the seam shifts the lanes by its particles below them. Rows with the same shift form a band.
/// </remarks>
internal sealed class WindowMatrix
{
    private readonly LaneLocator _locateLanes;

    public WindowMatrix(RowProgram program, Func<int, (int Band, long Offset)> locateRow, long lanes, LaneLocator locateLanes)
    {
        (Shears, Rows, Lanes, _locateLanes) = (program.Shears, program.Slots.Length, lanes, locateLanes);
        ILookup<int, Row> rows = Enumerable
            .Range(0, Rows)
            .Select(row => (Row: row, Place: locateRow(row)))
            .ToLookup(
                found => found.Place.Band,
                found => new Row(found.Place.Offset, found.Row, program.Slots[found.Row], program.Factors[found.Row])
            );
        Bands = [.. Enumerable.Range(0, rows.Count).Select(band => rows[band].ToArray())];
    }

    /// <summary>Gives the ascending offsets of consecutive lanes.</summary>
    public delegate void LaneLocator(int band, long firstLane, Span<long> offsets);

    public RowProgram.Shear[] Shears { get; }

    public int Rows { get; }

    public long Lanes { get; }

    /// <summary>How far through the window's memory a lane lies, on a scale that all the window's matrices share.</summary>
    public Func<long, double> Progress { get; init; } = _ => 0;

    /// <summary>The rows of each band, by ascending offset.</summary>
    public Row[][] Bands { get; }

    /// <summary>The lanes in a tile: a power of two, and at least the widest group.</summary>
    public int TileLanes(KernelSettings settings) =>
        Math.Clamp(1 << BitOperations.Log2((uint)(settings.TileSize / Rows)), 8, 256);

    /// <summary>Fills in a tile's lane offsets, in an equal part of <paramref name="offsets"/> for each band.</summary>
    public void LocateTile(long firstLane, int lanes, Span<long> offsets)
    {
        int widest = offsets.Length / Bands.Length;
        for (int band = 0; band < Bands.Length; band++)
        {
            // The last lane is repeated to fill its group. It is then written twice, with the same value.
            Span<long> located = offsets.Slice(band * widest, widest);
            _locateLanes(band, firstLane, located[..lanes]);
            located[lanes..].Fill(located[lanes - 1]);
        }
    }

    /// <summary>A row's offset, the slots in which it starts and ends, and the factor it then owes.</summary>
    internal readonly struct Row(long offset, int firstSlot, int lastSlot, Complex factor)
    {
        public readonly long Offset = offset;
        public readonly int FirstSlot = firstSlot;
        public readonly int LastSlot = lastSlot;
        public readonly Complex Factor = factor;
    }
}
