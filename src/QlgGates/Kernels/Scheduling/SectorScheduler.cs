using QlgGates.Algebra;
using QlgGates.Machine;
using QlgGates.Planning;

namespace QlgGates.Kernels;

/// <summary>The kernels for one sector, and what each costs there.</summary>
internal sealed class SectorScheduler : Scheduler<SectorBuffer>
{
    private readonly int _particles;

    private SectorScheduler(Plan plan, int particles, KernelSettings settings)
        : base(plan, settings)
    {
        (_particles, Dimension) = (particles, SectorBasis.Count(plan.Modes, particles));

        // Windows need several lanes, so they leave out some modes, and are no use to a single particle or hole.
        WidestWindow =
            Math.Min(particles, plan.Modes - particles) < 2
                ? 0
                : Enumerable
                    .Range(2, Math.Max(0, Math.Min(settings.WindowModes, plan.Modes / 2) - 1))
                    .LastOrDefault(width => SectorWindow.LargestBlock(plan.Modes, particles, width) <= settings.WindowRows);
    }

    protected override double Dimension { get; }

    protected override int WidestWindow { get; }

    protected override int StepsOnARowPerLayer => _particles - 1;

    private double Filling => (double)_particles / Plan.Modes;

    /// <summary>
    /// The runs in which only the lowest particle moves. Each takes some bookkeeping, which dominates at high filling.
    /// </summary>
    private double ShortRuns => Dimension * Math.Min(Filling, 1.01 - Filling);

    private double SweepCost =>
        60 + (Dimension * (0.4 + (0.2 * Math.Min(_particles, Plan.Modes - _particles)))) + (40 * ShortRuns);

    public static SectorScheduler For(Plan plan, int particles) =>
        plan.Derived((particles, KernelSettings.Current.ScheduleKey), static (plan, key) =>
            new SectorScheduler(plan, key.particles, KernelSettings.Current)
        );

    /// <summary>
    /// One repetition without windows. Each pass is an <see cref="Operation"/>, a <see cref="NeighbourLayer"/> or a
    /// <see cref="Wavefront"/>.
    /// </summary>
    public IEnumerable<object> LayerPasses()
    {
        List<(NeighbourLayer? Sweep, Operation[] Others)> layers = [.. Layers()];
        bool isLarge = _particles > 1 && Dimension >= 2.0 * Settings.Grain;
        var passes = new List<object>();
        for (int i = 0; i < layers.Count; i++)
        {
            (NeighbourLayer? sweep, Operation[] others) = layers[i];
            passes.AddRange(others);
            if (isLarge && sweep is not null && i + 1 < layers.Count && layers[i + 1] is ({ } next, var later))
            {
                Operation? seam = later.FirstOrDefault(operation => operation.High - operation.Low == Plan.Modes - 1);
                passes.Add(new Wavefront(sweep, next, seam is null ? null : SectorGate.Pair.Of(seam)));
                passes.AddRange(later.Where(operation => operation != seam));
                i++;
            }
            else if (sweep is not null)
            {
                passes.Add(sweep);
            }
        }

        return passes;
    }

    /// <summary>The plan's layers, each as a sweep if that pays, and the operations that remain.</summary>
    private IEnumerable<(NeighbourLayer? Sweep, Operation[] Others)> Layers()
    {
        foreach (List<Operation> layer in Plan.Layers)
        {
            Operation[] neighbours = [.. layer.Where(NeighbourLayer.Takes)];
            bool sweep =
                Plan.Modes == 1
                || Settings.Strategy == Strategy.Sweeps
                || (Settings.Strategy != Strategy.LoneGates && neighbours.Sum(GateCost) > SweepCost);
            yield return sweep ? (new NeighbourLayer(Plan.Modes, neighbours), [.. layer.Except(neighbours)]) : (null, [.. layer]);
        }
    }

    protected override Schedule<SectorBuffer> ByLayers()
    {
        var schedule = new Schedule<SectorBuffer>(1);
        foreach (object pass in LayerPasses())
        {
            switch (pass)
            {
                case Wavefront wavefront:
                    schedule.Add(1.8 * SweepCost, wavefront.Apply);
                    break;
                case NeighbourLayer layer:
                    schedule.Add(SweepCost, state => LayerSweep.Apply(state, layer));
                    break;
                case Operation operation:
                    schedule.Add(GateCost(operation), GatePass(operation));
                    break;
            }
        }

        return schedule;
    }

    protected override double ShearsPerStep(int width) => SectorWindow.ShearsPerStep(Plan.Modes, _particles, width);

    protected override double GateCost(Operation operation)
    {
        // The share of runs that are single amplitudes is the chance that no other particle lies below the gate.
        double touched = 2 * Filling * Dimension;
        return 150 + (touched * (1 + (15 * Math.Pow(1 - (double)operation.Low / Plan.Modes, Math.Max(0, _particles - 1)))));
    }

    protected override Action<SectorBuffer> GatePass(Operation operation)
    {
        var pair = SectorGate.Pair.Of(operation);
        return state => SectorGate.Apply(state, pair, 0, state.Modes);
    }

    protected override double WindowCost(Window arc, double operations, double mixingSteps)
    {
        // Moving an amplitude costs more the shorter the typical run. The exponent is a fit.
        (int width, int contiguous) = (arc.Width, arc.HasModeZero ? arc.LowWidth : arc.Start);
        double run = SectorBasis.Count(contiguous, Math.Min(contiguous, 1 + (int)(contiguous * Filling)));
        double touched = Dimension - SectorBasis.Count(Plan.Modes - width, _particles);
        double allInside = _particles > width ? 0 : operations * (80 + (1.3 * SectorBasis.Count(width - 2, _particles - 1)));
        return 30_000 + ((1.5 + (6 / Math.Pow(run, 0.22))) * touched) + (mixingSteps * StepCost(width)) + allInside;
    }

    protected override Action<SectorBuffer> WindowPass(Window window, bool keepPrograms) =>
        new SectorWindow(window, _particles, keepPrograms).Apply;

    /// <summary>One mixing step on all of a window's matrices. Shears slow down as a matrix's rows outgrow the caches.</summary>
    private double StepCost(int width) =>
        SectorWindow
            .CountsInside(Plan.Modes, _particles, width)
            .Sum(inside =>
            {
                double rows = SectorBasis.Count(width, inside),
                    pairs =
                        (double)SectorBasis.Count(width - 2, inside - 1)
                        * SectorBasis.Count(Plan.Modes - width, _particles - inside);
                return pairs * (rows <= Settings.ChainedRows ? 0.3 : 0.45 + (rows / 10_000));
            });
}
