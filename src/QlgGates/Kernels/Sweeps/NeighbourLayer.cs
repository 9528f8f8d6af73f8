using System.Runtime.CompilerServices;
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

    /// <param name="plan">Gives the numbers.</param>
    /// <param name="layer">Operations in the order of their modes. Those that it does not take are passed over.</param>
    /// <param name="particles">The particles of the sector to be swept.</param>
    public NeighbourLayer(Plan plan, OperationShape[] layer, int particles)
    {
        // A lone particle needs only the table, and takes the whole layer as one cell. That halves the memory of a long lattice.
        IEnumerable<Cell> cut = CutIntoCells(plan, layer);
        Cells = particles < 2 ? [new Cell(0, plan.Modes, default, 1)] : [.. cut];
        cut = particles < 2 ? cut : Cells;
        FilledBelow = new Complex[Cells.Length + 1];
        FilledBelow[0] = 1;
        for (int i = 0; i < Cells.Length; i++)
        {
            FilledBelow[i + 1] = FilledBelow[i] * Cells[i].Filled;
        }

        Spans = Survey(cut, out long tableLength);
        _table = GC.AllocateUninitializedArray<Complex>(checked((int)tableLength + Group), pinned: true);
        int padding = (int)(-(long)Marshal.UnsafeAddrOfPinnedArrayElement(_table, 0) & 63);
        Table = (Complex*)(Marshal.UnsafeAddrOfPinnedArrayElement(_table, 0) + padding);
        Tabulate(cut);
    }

    public Cell[] Cells { get; }

    /// <summary>The cells again, as unbroken spans of pairs and as single modes.</summary>
    public CellSpan[] Spans { get; }

    /// <summary>Entry i is the phase of the state that fills the first i cells.</summary>
    public Complex[] FilledBelow { get; }

    public bool IsOnlyExchanges { get; private set; } = true;

    /// <summary>The kind of every factor on a mode's own amplitude.</summary>
    public NumberKind OwnFactors { get; private set; }

    /// <summary>The kind of every factor on the amplitude of a mode's partner.</summary>
    public NumberKind PartnerFactors { get; private set; }

    /// <summary>The coefficient table, aligned to a cache line. It lives as long as the layer.</summary>
    public Complex* Table { get; }

    public static bool Takes(OperationShape operation) => operation.High - operation.Low <= 1;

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

    /// <summary>The modes in the first so many cells.</summary>
    public int ModesBelow(int cell) => cell == 0 ? 0 : Cells[cell - 1].End;

    /// <summary>The cells that lie wholly within a range of modes.</summary>
    public (int First, int End) CellsWithin(int firstMode, int endMode)
    {
        int first = firstMode == 0 ? 0 : CellOf(firstMode - 1) + 1;
        return (first, Math.Max(first, endMode == Cells[^1].End ? Cells.Length : CellOf(endMode)));
    }

    private static NumberKind KindOf(Complex sizes) =>
        sizes.Imaginary == 0 ? NumberKind.Real
        : sizes.Real == 0 ? NumberKind.Imaginary
        : NumberKind.Complex;

    private static Complex Sizes(Complex factor) => new(Math.Abs(factor.Real), Math.Abs(factor.Imaginary));

    private static IEnumerable<Cell> CutIntoCells(Plan plan, OperationShape[] layer)
    {
        int next = 0;
        bool Starts(int mode, int size)
        {
            while (next < layer.Length && (layer[next].Low < mode || !Takes(layer[next])))
            {
                next++;
            }

            return next < layer.Length && layer[next].Low == mode && layer[next].High == mode + size - 1;
        }

        Complex PhaseOf(int mode) => Starts(mode, 1) ? plan.Conserving(layer[next]).Filled : 1;

        for (int mode = 0; mode < plan.Modes;)
        {
            Cell cell;
            if (Starts(mode, 2))
            {
                (Mixer hop, Complex filled) = plan.Conserving(layer[next]);
                cell = new Cell(mode, 2, hop, filled);
            }
            else
            {
                Complex first = PhaseOf(mode),
                    second = PhaseOf(mode + 1);
                cell =
                    mode + 1 == plan.Modes || Starts(mode + 1, 2)
                        ? new Cell(mode, 1, default, first)
                        : new Cell(mode, 2, new Mixer(first, 0, 0, second), first * second);
            }

            yield return cell;
            mode = cell.End;
        }
    }

    /// <summary>Writes the two vector forms of a factor.</summary>
    private static void Put(Complex* field, Complex factor) =>
        (field[0], field[Group]) = (new Complex(factor.Real, factor.Real), new Complex(-factor.Imaginary, factor.Imaginary));

    /// <summary>Finds the spans and the kinds of factor.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private CellSpan[] Survey(IEnumerable<Cell> cells, out long tableLength)
    {
        var spans = new List<CellSpan>();
        (Cell previous, Complex own, Complex partner) = (default, 0, 0);
        foreach (Cell cell in cells)
        {
            IsOnlyExchanges &= cell.Size == 1 || cell.Hop == Mixer.Exchange;
            own += Sizes(cell.Hop.A) + Sizes(cell.Hop.D);
            partner += Sizes(cell.Hop.B) + Sizes(cell.Hop.C);
            if (previous.Size == 2 && cell.Size == 2)
            {
                spans[^1] = spans[^1] with { End = cell.End, TableMask = cell.Hop == previous.Hop ? spans[^1].TableMask : -1 };
            }
            else
            {
                spans.Add(new CellSpan(cell.Mode, cell.End, cell.Filled));
            }

            previous = cell;
        }

        (OwnFactors, PartnerFactors, tableLength) = (KindOf(own), KindOf(partner), 0);
        foreach (ref CellSpan span in CollectionsMarshal.AsSpan(spans))
        {
            // A span of equal gates stores one group, which then never leaves the cache.
            span = span with { TableStart = checked((int)tableLength) };
            tableLength += 4L * (span.TableMask == 0 ? Group : (span.End - span.Mode + Group - 1) & -Group);
        }

        return [.. spans];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Tabulate(IEnumerable<Cell> cells)
    {
        int place = 0;
        foreach (Cell cell in cells)
        {
            place += cell.Mode < Spans[place].End ? 0 : 1;
            int along = cell.Mode - Spans[place].Mode;
            if (Spans[place].TableMask == 0 && along > 0)
            {
                continue;
            }

            // A group's first pair also fills the place of the second, in case none follows.
            Complex* group = Table + Spans[place].TableStart + (4L * (along & -Group));
            for (int lane = along % Group; lane < Group; lane += 2)
            {
                Put(group + lane, cell.Hop.A);
                Put(group + lane + 1, cell.Hop.D);
                Put(group + (2 * Group) + lane, cell.Hop.B);
                Put(group + (2 * Group) + lane + 1, cell.Hop.C);
            }
        }
    }

    /// <summary>One mode or two neighbours, with the mixer for one particle in a pair and the phase for a full cell.</summary>
    internal readonly record struct Cell(int Mode, int Size, Mixer Hop, Complex Filled)
    {
        public int End => Mode + Size;
    }

    /// <summary>
    /// The modes from <paramref name="Mode"/> to <paramref name="End"/>. Their offsets into the table are masked with
    /// <paramref name="TableMask"/>. A span of one mode has only its <paramref name="Phase"/>.
    /// </summary>
    internal readonly record struct CellSpan(int Mode, int End, Complex Phase, int TableStart = 0, int TableMask = 0);
}
