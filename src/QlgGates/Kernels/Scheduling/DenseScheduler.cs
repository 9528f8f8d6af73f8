using QlgGates.Machine;
using QlgGates.Planning;

namespace QlgGates.Kernels;

/// <summary>Cuts a circuit into windows on a full state vector, and applies gates alone where that costs less.</summary>
/// <remarks>Costs are in passes over the state.</remarks>
internal static class DenseScheduler
{
    private const int LongestBatch = 32;

    /// <summary>Repetitions are cut into windows together until they have about this many operations.</summary>
    private const int BatchOperations = 256;

    /// <summary>On fewer modes, making a window's sweeps takes longer than applying its gates alone.</summary>
    private const int FewestModes = 12;

    private const int FewestModesForArcs = 18;

    /// <summary>Windows beyond this many bytes are compiled each time they run.</summary>
    private const int ProgramBudget = 16 << 20;

    private const int LineBytes = Prefetch.LineLength * AmplitudeBuffer.BytesPerAmplitude;

    private static readonly Memo<CircuitShape, (KernelSettings.Key Settings, int Times), ModeWindow[]?> Windows = new(
        (shape, key) => Cut(shape, key.Settings, key.Times)
    );
    private static readonly Memo<Plan, (KernelSettings.Key Settings, int Times), Action<AmplitudeBuffer>[]> Passes = new(
        (plan, key) => Compile(plan, key.Settings, key.Times)
    );

    /// <summary>How many of <paramref name="times"/> repetitions go through the state together.</summary>
    public static int Batch(Plan plan, int times) =>
        UsesArcs(plan.Shape, KernelSettings.Current.Strategy) ? DenseArcScheduler.For(plan).Batch(times)
        : UsesWindows(plan.Modes, KernelSettings.Current.Strategy)
            ? Math.Clamp(
                times,
                1,
                1 << int.Log2(Math.Clamp(BatchOperations / (1 + plan.Shape.Operations.Length), 1, LongestBatch))
            )
        : 1;

    public static void Run(Plan plan, AmplitudeBuffer state, int times)
    {
        if (UsesArcs(plan.Shape, KernelSettings.Current.Strategy))
        {
            DenseArcScheduler.For(plan).Run(state, times);
            return;
        }

        while (times > 0)
        {
            int batch = Batch(plan, times);
            Action<AmplitudeBuffer>[] passes = Passes[plan, (KernelSettings.Current.ScheduleKey, batch)];
            for (; times >= batch; times -= batch)
            {
                foreach (Action<AmplitudeBuffer> pass in passes)
                {
                    pass(state);
                }
            }
        }
    }

    /// <summary>
    /// Layers of number-conserving gates on neighbours are a fifth faster in arcs, which split by the particles inside.
    /// Other circuits are up to three times slower there.
    /// </summary>
    private static bool UsesArcs(CircuitShape shape, Strategy strategy) =>
        strategy == Strategy.Windows
        || (strategy == Strategy.Cheapest && shape is { Modes: >= FewestModesForArcs, ConservesNumber: true } && IsLayers(shape));

    /// <summary>Whether all operations are on neighbours of a ring, and more of them mix than one layer could hold.</summary>
    private static bool IsLayers(CircuitShape shape)
    {
        int mixing = 0;
        foreach (OperationShape operation in shape.Operations)
        {
            if (!operation.IsNarrow || (operation.High - operation.Low) % (shape.Modes - 1) > 1)
            {
                return false;
            }

            mixing += operation.Pattern.IsDiagonal ? 0 : 1;
        }

        return mixing > shape.Modes / 2;
    }

    private static bool UsesWindows(int modes, Strategy strategy) =>
        strategy == Strategy.ModeWindows || (strategy == Strategy.Cheapest && modes >= FewestModes);

    private static OperationShape[] Repeated(CircuitShape shape, int times) =>
        [.. Enumerable.Repeat(shape.Operations, times).SelectMany(operations => operations)];

    /// <summary>The windows, or null if an operation leaves no modes for the lanes.</summary>
    private static ModeWindow[]? Cut(CircuitShape shape, KernelSettings.Key settings, int times)
    {
        OperationShape[] operations = Repeated(shape, times);
        Footprint[] footprints = Array.ConvertAll(operations, operation => Footprint.Of(shape, operation));
        int widest = footprints.Aggregate(1, (most, footprint) => Math.Max(most, ModeMask.Count(footprint.Needs)));
        if (widest + ModeWindow.LaneModes > shape.Modes)
        {
            return null;
        }

        // A tile and the next take up to half the second-level cache, but a state should have a few, for the threads to share.
        int fitting = Math.Min(int.Log2(settings.CoreCacheBytes / 4 / LineBytes), settings.WindowModes),
            shared = Math.Min(shape.Modes - ModeWindow.LaneModes, Math.Max(FewestModes, shape.Modes - 6)),
            rowModes = Math.Max(widest, Math.Min(fitting, shared)),
            tileModes = rowModes + ModeWindow.LaneModes,
            stageModes = Math.Max(widest, int.Log2(settings.NearCacheBytes * 3 / 4 / LineBytes));

        // Searching may take a small share of the time that the windows will. Tiles with longer runs move faster, but hold less.
        int effort = 1 << Math.Clamp(shape.Modes - 15, 0, 10);
        int[] runModes = effort < 64 ? [4] : [6, 5, 4];
        List<Cover.Part> parts = runModes
            .Select(run => new Room(tileModes, rowModes, ModeMask.Below(Math.Min(run, tileModes - widest))))
            .Select(room => new Cover(footprints, room, effort).Parts())
            .MinBy(cover => cover.Sum(part => MovingCost(ModeWindow.TileOf(part, tileModes))))!;
        return
        [
            .. parts.Select(part =>
                ModeWindow.Of(
                    shape,
                    Array.ConvertAll(part.Operations, place => operations[place]),
                    ModeWindow.TileOf(part, tileModes),
                    stageModes,
                    Math.Max(1, effort / 8)
                )
            ),
        ];
    }

    private static Action<AmplitudeBuffer>[] Compile(Plan plan, KernelSettings.Key settings, int times)
    {
        if (!UsesWindows(plan.Modes, settings.Strategy) || Windows[plan.Shape, (settings, times)] is not { } windows)
        {
            return Array.ConvertAll(Repeated(plan.Shape, times), operation => Alone(plan, operation));
        }

        var passes = new List<Action<AmplitudeBuffer>>();
        long bytes = 0;
        foreach (ModeWindow window in windows)
        {
            if (settings.Strategy != Strategy.ModeWindows && IsCheaperAlone(plan, window))
            {
                passes.AddRange(window.Operations.Select(operation => Alone(plan, operation)));
                continue;
            }

            bytes += window.Operations.Sum(operation => ProgramBytes(plan.Shape, operation));
            passes.Add(
                bytes <= ProgramBudget ? new DenseWindow(window, plan).Apply : state => new DenseWindow(window, plan).Apply(state)
            );
        }

        return [.. passes];
    }

    public static Action<AmplitudeBuffer> Alone(Plan plan, OperationShape operation)
    {
        if (operation.IsNarrow)
        {
            Operation pair = plan[operation].AsPair();
            return state => DenseGate.Apply(state, pair);
        }

        WideOperation gate = plan.Wide(operation);
        return state => DenseWideGate.Apply(state, gate);
    }

    /// <summary>About what an operation's sweeps take: its matrix, and its share of the tables.</summary>
    private static long ProgramBytes(CircuitShape shape, OperationShape operation) =>
        1000 + ((long)AmplitudeBuffer.BytesPerAmplitude << (2 * ModeMask.Count(Footprint.Of(shape, operation).Needs)));

    /// <summary>Gathering and scattering cost more the shorter the runs of a tile are.</summary>
    private static double MovingCost(ulong tile) => 1.6 + Math.ScaleB(8, -BitOperations.TrailingZeroCount(~tile));

    private static bool IsCheaperAlone(Plan plan, ModeWindow window)
    {
        double left = MovingCost(window.Modes);
        return window.Operations.All(operation => (left -= CostAlone(plan, operation)) > 0);
    }

    /// <summary>
    /// A lone gate visits only the amplitudes that it changes, but in runs no longer than its lowest mode allows.
    /// </summary>
    private static double CostAlone(Plan plan, OperationShape operation)
    {
        if (operation.IsNarrow)
        {
            Operation pair = plan[operation].AsPair();
            int visits = (2 * pair.Factors.Steps.Length) + pair.Factors.Phases.Count(phase => phase != Complex.One);
            return visits / 4.0 * (1 + Math.ScaleB(32, -pair.Low));
        }

        WideOperation gate = plan.Wide(operation);
        double visited = gate.Blocks.Sum(block => block.States.Length > 2 ? block.Matrix.Length : block.States.Length);
        return Math.ScaleB(visited, -gate.Modes.Length) * (1 + Math.ScaleB(32, -operation.Low));
    }
}
