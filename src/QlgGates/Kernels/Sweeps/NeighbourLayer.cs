using System.Runtime.CompilerServices;
using QlgGates.Circuits;
using QlgGates.Planning;

namespace QlgGates.Kernels;

/// <summary>
/// A layer of number-conserving operations on neighbours, laid out for <see cref="LayerSweep"/>. The modes are cut into
/// cells of two, with a cell of one wherever an odd gap leaves one over.
/// </summary>
internal sealed class NeighbourLayer
{
    /// <param name="plan">Gives the numbers.</param>
    /// <param name="layer">Operations in the order of their modes. Those that it does not take are passed over.</param>
    /// <param name="particles">The particles of the sector to be swept.</param>
    public NeighbourLayer(Plan plan, OperationShape[] layer, int particles)
    {
        // A lone particle needs only the table, and takes the whole layer as one cell. That halves the memory of a long lattice.
        List<Cell>? cells = particles < 2 ? null : [];
        Table = new FactorTable(plan.Modes);
        Cut(plan, layer, cells);
        Cells = cells is null ? [new Cell(0, plan.Modes, default, 1)] : [.. cells];
        FilledBelow = new Complex[Cells.Length + 1];
        FilledBelow[0] = 1;
        for (int i = 0; i < Cells.Length; i++)
        {
            FilledBelow[i + 1] = FilledBelow[i] * Cells[i].Filled;
        }
    }

    public Cell[] Cells { get; }

    /// <summary>Entry i is the phase of the state that fills the first i cells.</summary>
    public Complex[] FilledBelow { get; }

    public FactorTable Table { get; }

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

    /// <summary>Adds each cell to the table, and to the list if there is one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Cut(Plan plan, OperationShape[] layer, List<Cell>? cells)
    {
        int next = 0;
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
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
            ConservingMatrix pair;
            if (Starts(mode, 2))
            {
                pair = plan.Conserving(layer[next]);
            }
            else
            {
                (Complex first, Complex second) = (PhaseOf(mode), PhaseOf(mode + 1));
                if (mode + 1 == plan.Modes || Starts(mode + 1, 2))
                {
                    cells?.Add(new Cell(mode, 1, default, first));
                    Table.Add(mode++, first);
                    continue;
                }

                pair = new ConservingMatrix(new Mixer(first, 0, 0, second), first * second);
            }

            cells?.Add(new Cell(mode, 2, pair.Hop, pair.Filled));
            Table.Add(mode, pair.Hop);
            mode += 2;
        }
    }

    /// <summary>One mode or two neighbours, with the mixer for one particle in a pair and the phase for a full cell.</summary>
    internal readonly record struct Cell(int Mode, int Size, Mixer Hop, Complex Filled)
    {
        public int End => Mode + Size;
    }
}
