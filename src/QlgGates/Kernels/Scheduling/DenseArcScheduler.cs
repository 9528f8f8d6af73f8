using QlgGates.Machine;
using QlgGates.Planning;

namespace QlgGates.Kernels;

/// <summary>Arcs of neighbouring modes on a full state vector, and what each costs there.</summary>
internal sealed class DenseArcScheduler(CircuitShape shape, KernelSettings settings) : Scheduler<AmplitudeBuffer>(shape, settings)
{
    private static readonly Memo<CircuitShape, KernelSettings.Key, DenseArcScheduler> Known = new(
        (shape, _) => new DenseArcScheduler(shape, KernelSettings.Current)
    );
    private static readonly Memo<Plan, KernelSettings.Key, CompiledPlan<AmplitudeBuffer>> Compiled = new(
        (plan, key) => new(plan, Known[plan.Shape, key])
    );

    protected override double Dimension => Math.Pow(2, Shape.Modes);

    /// <summary>
    /// Number-conserving windows split into blocks, so they can be wider. Half the modes are left for the lanes.
    /// </summary>
    protected override int WidestWindow { get; } =
        Math.Min(
            (shape.Modes + 1) / 2,
            Math.Min(settings.WindowModes, int.Log2(settings.WindowRows) + (shape.ConservesNumber ? 1 : -1))
        );

    /// <summary>A general gate has six steps, and each state takes part in three.</summary>
    protected override int StepsOnARowPerLayer => 3 * WidestWindow;

    public static CompiledPlan<AmplitudeBuffer> For(Plan plan) => Compiled[plan, KernelSettings.Current.ScheduleKey];

    protected override Schedule<AmplitudeBuffer> ByLayers()
    {
        var schedule = new Schedule<AmplitudeBuffer>(1);
        Array.ForEach(Shape.Operations, operation => schedule.Add(GateCost(operation), GatePass(operation)));
        return schedule;
    }

    protected override double ShearsPerStep(int width) => Math.Pow(2, width - 1);

    protected override double GateCost(OperationShape operation) =>
        50 + (Dimension * (0.6 + (2.0 * (1 + operation.Pattern.Steps) / (1L << operation.Low))));

    protected override PassCompiler<AmplitudeBuffer> GatePass(OperationShape operation) =>
        plan => DenseScheduler.Alone(plan, operation);

    /// <summary>Moving a tile costs more the more separate pieces of memory it has.</summary>
    protected override double WindowCost(Window arc, double operations, double mixingSteps)
    {
        int scatteredModes =
            arc.HasModeZero ? arc.Width - arc.LowWidth
            : arc.Start > 1 ? arc.Width
            : 0;
        double moving = 1.6 + (Math.Sqrt(1 << scatteredModes) / 40);
        return 30_000 + (Dimension * (moving + (0.1 * mixingSteps)));
    }

    protected override PassCompiler<AmplitudeBuffer> WindowPass(Window window, bool keepPrograms) =>
        plan => new DenseArc(window, plan, keepPrograms).Apply;
}
