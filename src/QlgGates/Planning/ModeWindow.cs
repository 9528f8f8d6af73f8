namespace QlgGates.Planning;

/// <summary>
/// Any few modes of a full state vector, with the operations that flip no others, in stages that need fewer still.
/// </summary>
/// <remarks>
/// Each mode starts in the slot of its own number. An exchange of two modes moves no amplitude: the modes trade slots.
/// </remarks>
/// <param name="Modes">The modes that vary within a tile. They include 0 and 1.</param>
/// <param name="Lanes">Two of their slots, along which nothing mixes.</param>
/// <param name="Stages">What to apply, in order.</param>
internal sealed record ModeWindow(ulong Modes, ulong Lanes, ModeWindow.Stage[] Stages)
{
    public const int LaneModes = 2;

    public IEnumerable<OperationShape> Operations => Stages.SelectMany(stage => stage.Operations);

    /// <summary>The modes of a tile for a part: those it needs, then the lowest others, which make its runs long.</summary>
    public static ulong TileOf(Cover.Part part, int tileModes) => ModeMask.Filled(part.Modes.Held, ulong.MaxValue, tileModes);

    public static ModeWindow Of(CircuitShape shape, OperationShape[] operations, ulong tile, int stageModes, int effort)
    {
        // Slots last from stage to stage, so stages are cut by the slots that operations need.
        int[] slots = [.. Enumerable.Range(0, shape.Modes)];
        var footprints = new Footprint[operations.Length];
        ulong mixed = 0;
        foreach ((int place, OperationShape operation) in operations.Index())
        {
            Footprint footprint = Footprint.Of(shape, operation);
            footprints[place] = footprint with { Needs = footprint.Follow(slots), IsExchange = false };
            mixed |= footprints[place].Needs;
        }

        ulong lanes = ModeMask.Filled(0, tile & ~mixed, LaneModes);
        IEnumerable<Stage> stages = new Cover(footprints, new Room(stageModes, stageModes), effort)
            .Parts()
            .Select(part => new Stage(
                ModeMask.Filled(part.Modes.Mixed, tile & ~lanes, stageModes),
                Array.ConvertAll(part.Operations, place => operations[place])
            ));
        return new ModeWindow(tile, lanes, [.. stages]);
    }

    /// <summary>Operations that mix amplitudes only along the given slots.</summary>
    internal sealed record Stage(ulong Slots, OperationShape[] Operations);
}
