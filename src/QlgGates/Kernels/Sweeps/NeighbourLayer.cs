using System.Runtime.InteropServices;
using QlgGates.Circuits;
using QlgGates.Machine;
using QlgGates.Planning;

namespace QlgGates.Kernels;

/// <summary>
/// A layer of number-conserving operations on neighbours, laid out for <see cref="LayerSweep"/>. The modes are cut into
/// cells of two, with a cell of one wherever an odd gap leaves one over.
/// </summary>
internal sealed unsafe class NeighbourLayer
{
    /// <summary>
    /// The coefficient table has four fields for each group of this many modes: the factor on a mode's own amplitude
    /// and on its partner's, each in the two-vector form of <see cref="VectorMixer{TVector}"/>.
    /// </summary>
    public const int Group = 4;

    private readonly Complex[] _table;

    public NeighbourLayer(int modes, IEnumerable<Operation> operations)
    {
        Cells = CutIntoCells(modes, operations.ToDictionary(operation => operation.Low));
        IsOnlyExchanges = Cells.All(cell => cell.Size == 1 || cell.Hop == Mixer.Exchange);
        OwnFactors = KindOf([.. Cells.SelectMany(cell => (Complex[])[cell.Hop.A, cell.Hop.D])]);
        PartnerFactors = KindOf([.. Cells.SelectMany(cell => (Complex[])[cell.Hop.B, cell.Hop.C])]);
        FilledBelow = new Complex[Cells.Length + 1];
        FilledBelow[0] = 1;
        for (int i = 0; i < Cells.Length; i++)
        {
            FilledBelow[i + 1] = FilledBelow[i] * Cells[i].Filled;
        }

        var table = new List<Complex>();
        var spans = new List<CellSpan>();
        for (int first = 0, end; first < Cells.Length; first = end)
        {
            for (end = first + 1; end < Cells.Length && Cells[first].Size == 2 && Cells[end].Size == 2;)
            {
                end++;
            }

            spans.Add(Tabulate(first, end, table));
        }

        Spans = [.. spans];
        _table = GC.AllocateArray<Complex>(table.Count + Group, pinned: true);
        int padding = (int)(-(long)Marshal.UnsafeAddrOfPinnedArrayElement(_table, 0) & 63);
        Table = (Complex*)(Marshal.UnsafeAddrOfPinnedArrayElement(_table, 0) + padding);
        table.CopyTo(new Span<Complex>(Table, table.Count));
    }

    public Cell[] Cells { get; }

    /// <summary>The cells again, as unbroken spans of pairs and as single modes.</summary>
    public CellSpan[] Spans { get; }

    /// <summary>Entry i is the phase of the state that fills the first i cells.</summary>
    public Complex[] FilledBelow { get; }

    public bool IsOnlyExchanges { get; }

    /// <summary>The kind of every factor on a mode's own amplitude.</summary>
    public NumberKind OwnFactors { get; }

    /// <summary>The kind of every factor on the amplitude of a mode's partner.</summary>
    public NumberKind PartnerFactors { get; }

    /// <summary>The coefficient table, aligned to a cache line. It lives as long as the layer.</summary>
    public Complex* Table { get; }

    public static bool Takes(Operation operation) => operation.High - operation.Low <= 1;

    /// <summary>The cell that a mode is in, or the number of cells for the mode after the last.</summary>
    public int CellOf(int mode)
    {
        (int low, int high) = (0, Cells.Length);
        while (low < high)
        {
            int middle = (low + high) / 2;
            (low, high) = Cells[middle].End <= mode ? (middle + 1, high) : (low, middle);
        }

        return low;
    }

    /// <summary>The cells that lie wholly within a range of modes.</summary>
    public (int First, int End) CellsWithin(int firstMode, int endMode)
    {
        int first = firstMode == 0 ? 0 : CellOf(firstMode - 1) + 1;
        return (first, Math.Max(first, endMode == Cells[^1].End ? Cells.Length : CellOf(endMode)));
    }

    private static NumberKind KindOf(Complex[] factors) =>
        factors.All(factor => factor.Imaginary == 0) ? NumberKind.Real
        : factors.All(factor => factor.Real == 0) ? NumberKind.Imaginary
        : NumberKind.Complex;

    private static Cell[] CutIntoCells(int modes, Dictionary<int, Operation> startingAt)
    {
        bool StartsPair(int mode) => startingAt.TryGetValue(mode, out Operation? operation) && !operation.IsOnOneMode;
        Complex PhaseOf(int mode) => startingAt.GetValueOrDefault(mode)?.Filled ?? 1;

        var cells = new List<Cell>();
        for (int mode = 0; mode < modes; mode += cells[^1].Size)
        {
            cells.Add(
                StartsPair(mode) ? new Cell(mode, 2, startingAt[mode].Hop, startingAt[mode].Filled)
                : mode + 1 == modes || StartsPair(mode + 1) ? new Cell(mode, 1, default, PhaseOf(mode))
                : new Cell(mode, 2, new Mixer(PhaseOf(mode), 0, 0, PhaseOf(mode + 1)), PhaseOf(mode) * PhaseOf(mode + 1))
            );
        }

        return [.. cells];
    }

    private CellSpan Tabulate(int first, int end, List<Complex> table)
    {
        // A span of equal gates stores one group, which then never leaves the cache.
        bool uniform = Cells[first..end].All(cell => cell.Hop == Cells[first].Hop);
        var span = new CellSpan(first, Cells[first].Mode, Cells[end - 1].End, table.Count, uniform ? 0 : -1);
        for (int i = first; i < (uniform ? first + 1 : end); i += 2)
        {
            Mixer left = Cells[i].Hop,
                right = Cells[Math.Min(i + 1, end - 1)].Hop;
            foreach (
                Complex[] factors in (Complex[][])
                    [
                        [left.A, left.D, right.A, right.D],
                        [left.B, left.C, right.B, right.C],
                    ]
            )
            {
                table.AddRange(factors.Select(factor => new Complex(factor.Real, factor.Real)));
                table.AddRange(factors.Select(factor => new Complex(-factor.Imaginary, factor.Imaginary)));
            }
        }

        return span;
    }

    /// <summary>One mode or two neighbours, with the mixer for one particle in a pair and the phase for a full cell.</summary>
    internal readonly record struct Cell(int Mode, int Size, Mixer Hop, Complex Filled)
    {
        public int End => Mode + Size;
    }

    /// <summary>
    /// The modes from <paramref name="Mode"/> to <paramref name="End"/>. Their offsets into the table are masked with
    /// <paramref name="TableMask"/>.
    /// </summary>
    internal readonly record struct CellSpan(int FirstCell, int Mode, int End, int TableStart, int TableMask);
}
