using QlgGates.Machine;

namespace QlgGates.Kernels;

/// <summary>
/// Two layers in one trip through memory: the second sweeps each block as soon as the first has, while it is in the cache.
/// </summary>
/// <remarks>
/// Each thread takes a range of blocks. The second layer's cells across two ranges wait until both are done.
/// The second layer may close the ring with a gate on the first and last mode, the seam. That gate mixes a little of
/// every block with the top block, so the top cell has the first layer before all others, and the second after them.
/// </remarks>
internal sealed unsafe record Wavefront(NeighbourLayer First, NeighbourLayer Second, SectorGate.Pair? Seam)
{
    public void Apply(SectorSpan state)
    {
        SweepTopCell(state, First);
        SweepInterior(state, state.Origin);
        SweepTopCell(state, Second);
    }

    /// <summary>Sweeps the cell that a seam keeps out of the interior, if the state holds it.</summary>
    public void SweepTopCell(SectorSpan state, NeighbourLayer layer)
    {
        if (Seam is not null && state.Holds(layer.Cells[^1].Mode, state.Modes))
        {
            LayerSweep.ApplyHere(state, layer, layer.Cells.Length - 1);
        }
    }

    /// <summary>
    /// Applies the seam to every block held, and both layers to every other cell held whole. The top block is found
    /// from <paramref name="topOrigin"/>. Cells that are held in part must have had the first layer.
    /// </summary>
    public void SweepInterior(SectorSpan state, Complex* topOrigin)
    {
        (int firstCell, int endCell) = Interior(state, First);

        // A cell's arithmetic is the same in whichever range it falls, so this cut may follow the threads. With one
        // range each, the blocks of a state that fits the caches stay with their core from step to step.
        KernelSettings settings = KernelSettings.Current;
        long wanted = settings.Threads * (settings.Threads > 1 && state.Length > 64L * settings.Grain ? 4L : 1);
        int ranges = (int)Math.Min(wanted, Math.Max(1, endCell - firstCell));
        int[] cuts = [firstCell, .. Enumerable.Repeat(endCell, ranges)];
        for (int range = 1, cell = firstCell; range < ranges; cuts[range++] = cell)
        {
            while (
                cell < endCell
                && state.Choose[First.Cells[cell].Mode, state.Particles]
                    < state.Start + Workers.Cut(state.Length, range, ranges)
            )
            {
                cell++;
            }
        }

        bool[] done = new bool[Second.Cells.Length];
        Workers.For(ranges, state.Length, range =>
        {
            for (int leading = cuts[range], trailing = -1; leading < cuts[range + 1]; leading++)
            {
                LayerSweep.ApplyHere(state, First, leading);
                (int ready, int end) = Second.CellsWithin(First.Cells[cuts[range]].Mode, First.Cells[leading].End);
                for (trailing = Math.Max(trailing, ready); trailing < end; trailing++)
                {
                    SweepSecond(state, trailing, topOrigin);
                    done[trailing] = true;
                }
            }
        });

        int[] waiting =
        [
            .. Enumerable
                .Range(0, done.Length)
                .Where(cell => !done[cell] && Second.Cells[cell].End > state.FirstTop && Second.Cells[cell].Mode < state.EndTop),
        ];
        Workers.For(waiting.Length, waiting.Length * state.Length / done.Length, item =>
            SweepSecond(state, waiting[item], topOrigin)
        );
    }

    private (int First, int End) Interior(SectorSpan state, NeighbourLayer layer) =>
        layer.CellsWithin(state.FirstTop, Math.Min(state.EndTop, Seam is null ? state.Modes : layer.Cells[^1].Mode));

    private void SweepSecond(SectorSpan state, int cell, Complex* topOrigin)
    {
        if (Seam is { } seam)
        {
            SectorGate.ApplyHere(
                state,
                seam,
                Math.Max(Second.Cells[cell].Mode, state.FirstTop),
                Math.Min(Second.Cells[cell].End, state.EndTop),
                topOrigin
            );
        }

        (int first, int end) = Interior(state, Second);
        if (cell >= first && cell < end)
        {
            LayerSweep.ApplyHere(state, Second, cell);
        }
    }
}
