using System.Runtime.CompilerServices;
using QlgGates.Machine;

namespace QlgGates.Kernels;

/// <summary>A whole layer of neighbour gates on a sector: in place, without signs, in one trip through memory.</summary>
/// <remarks>
/// It recurses on the cell of the highest particle (see <see cref="SectorSpan"/>). A pair (m, m+1) that holds one
/// particle mixes block m with the front of block m+1; the rest of block m+1 is where it holds two. Each part is a
/// smaller sector of the cells below. The gates on the second and third particle are not applied on the way down but
/// carried in a <see cref="RowBundle"/>, so that the last three particles cost one load and one store.
/// </remarks>
internal readonly unsafe struct LayerSweep(SectorSpan state, NeighbourLayer layer, int topCell) : IWork
{
    /// <summary>
    /// Applies the layer to the blocks of every cell that the state holds whole. A single particle's sector must be whole
    /// itself.
    /// </summary>
    public static void Apply(SectorSpan state, NeighbourLayer layer)
    {
        (int first, int end) = layer.CellsWithin(state.FirstTop, state.EndTop);
        Workers.Run(
            new LayerSweep(state, layer, end - 1),
            Math.Min(state.Particles < 2 ? 1 : int.MaxValue, end - first),
            state.Length
        );
    }

    /// <summary>For a pair of which the state holds one block, and whose own gate is done: applies the cells below it.</summary>
    public static void ApplyBelow(SectorSpan state, NeighbourLayer layer, int cell) =>
        Workers.Run(new Below(new LayerSweep(state, layer, cell)), 1, 0);

    /// <summary>Applies the layer, on the calling thread, to the blocks of one cell of a sector of two or more particles.</summary>
    public static void ApplyHere(SectorSpan state, NeighbourLayer layer, int cell) =>
        Workers.Run(new LayerSweep(state, layer, cell), 1, 0);

    public void Run<TVector>(int item)
        where TVector : struct, IVector<TVector>
    {
        var all = new RowBundle(state.Origin);
        if (state.Particles < 2)
        {
            Sweep<TVector>(all, state.Particles, layer.Cells.Length);
        }
        else
        {
            // The highest cells have the largest blocks, so they go first.
            SweepHighestIn<TVector>(all, state.Particles, topCell - item);
        }
    }

    private void SweepHeldBlock<TVector>()
        where TVector : struct, IVector<TVector>
    {
        (int particles, int mode, RowBundle all) = (state.Particles, layer.Cells[topCell].Mode, new RowBundle(state.Origin));
        bool holdsUpper = state.FirstTop > mode;
        if (particles - 1 <= mode)
        {
            Sweep<TVector>(all.Shifted(state.Choose[holdsUpper ? mode + 1 : mode, particles]), particles - 1, topCell);
        }

        if (holdsUpper && particles - 2 <= mode)
        {
            Sweep<TVector>(Fill<TVector>(all, particles, topCell), particles - 2, topCell);
        }
    }

    /// <summary>
    /// Applies the first <paramref name="cells"/> cells to rows that are sectors of them, with the bundle's own gates.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Sweep<TVector>(RowBundle rows, int particles, int cells)
        where TVector : struct, IVector<TVector>
    {
        // Filling the top cell is a loop and not a call, so the depth is at most the number of holes.
        while (particles > 1 && particles < layer.Cells[cells - 1].End)
        {
            cells--;
            for (int cell = (particles - 1) / 2; cell < cells; cell++)
            {
                SweepHighestIn<TVector>(rows, particles, cell);
            }

            SweepHalfFilled<TVector>(rows, particles, cells);
            rows = Fill<TVector>(rows, particles, cells);
            particles -= layer.Cells[cells].Size;
        }

        if (particles == 1)
        {
            rows.SweepOneParticle<TVector>(layer, layer.Cells[cells - 1].End);
        }
        else
        {
            rows.FinishAmplitude(layer, particles == 0 ? Complex.One : layer.FilledBelow[cells]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SweepHighestIn<TVector>(in RowBundle rows, int particles, int cell)
        where TVector : struct, IVector<TVector>
    {
        if (particles <= layer.Cells[cell].End)
        {
            SweepHalfFilled<TVector>(rows, particles, cell);
            Sweep<TVector>(Fill<TVector>(rows, particles, cell), particles - layer.Cells[cell].Size, cell);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SweepHalfFilled<TVector>(in RowBundle rows, int particles, int cell)
        where TVector : struct, IVector<TVector>
    {
        ref readonly NeighbourLayer.Cell pair = ref layer.Cells[cell];
        long length = state.Choose[pair.Mode, particles - 1];
        if (pair.Size == 1 || length == 0)
        {
            return;
        }

        RowBundle onLow = rows.Shifted(state.Choose[pair.Mode, particles]);
        if (particles <= 3)
        {
            Sweep<TVector>(onLow.Doubled(cell, length), particles - 1, cell);
            return;
        }

        VectorLoops.Mix<TVector>(onLow.First, onLow.First + length, length, pair.Hop);
        Sweep<TVector>(onLow, particles - 1, cell);
        Sweep<TVector>(onLow.Shifted(length), particles - 1, cell);
    }

    /// <summary>Gives the states that fill a cell its phase, and returns where they start.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private RowBundle Fill<TVector>(in RowBundle rows, int particles, int cell)
        where TVector : struct, IVector<TVector>
    {
        ref readonly NeighbourLayer.Cell full = ref layer.Cells[cell];
        long length = state.Choose[full.Mode, particles - full.Size];
        RowBundle filled = rows.Shifted(state.Choose[full.End, particles] - length);
        filled.Scale<TVector>(length, full.Filled);
        return filled;
    }

    private readonly struct Below(LayerSweep sweep) : IWork
    {
        public void Run<TVector>(int item)
            where TVector : struct, IVector<TVector> => sweep.SweepHeldBlock<TVector>();
    }
}
