using QlgGates.Machine;
using QlgGates.Planning;

namespace QlgGates.Kernels;

/// <summary>The kernels for a full state vector, and what each costs there.</summary>
internal sealed class DenseScheduler(Plan plan, KernelSettings settings) : Scheduler<AmplitudeBuffer>(plan, settings)
{
    protected override double Dimension => Math.Pow(2, Plan.Modes);

    /// <summary>Number-conserving windows split into blocks, so they can be wider. Half the modes are left for the lanes.</summary>
    protected override int WidestWindow { get; } =
        Math.Min(
            (plan.Modes + 1) / 2,
            Math.Min(settings.WindowModes, int.Log2(settings.WindowRows) + (plan.FirstNumberChanging is null ? 1 : -1))
        );

    /// <summary>A general gate has six steps, and each state takes part in three.</summary>
    protected override int StepsOnARowPerLayer => 3 * WidestWindow;

    public static DenseScheduler For(Plan plan) =>
        plan.Derived(KernelSettings.Current.ScheduleKey, static (plan, _) => new DenseScheduler(plan, KernelSettings.Current));

    protected override Schedule<AmplitudeBuffer> ByLayers()
    {
        var schedule = new Schedule<AmplitudeBuffer>(1);
        Array.ForEach(Plan.Operations, operation => schedule.Add(GateCost(operation), GatePass(operation)));
        return schedule;
    }

    protected override double ShearsPerStep(int width) => Math.Pow(2, width - 1);

    protected override double GateCost(Operation operation) =>
        50 + (Dimension * (0.6 + (2.0 * (1 + operation.Factors.Steps.Length) / (1L << operation.Low))));

    protected override Action<AmplitudeBuffer> GatePass(Operation operation)
    {
        Operation pair = operation.AsPair();
        return state => DenseGate.Apply(state, pair);
    }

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

    protected override Action<AmplitudeBuffer> WindowPass(Window window, bool keepPrograms) =>
        new DenseWindow(window, keepPrograms).Apply;
}
