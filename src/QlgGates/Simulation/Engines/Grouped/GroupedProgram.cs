using QlgGates.Algebra;
using QlgGates.Circuits;
using QlgGates.Kernels;
using QlgGates.Machine;
using QlgGates.Planning;

namespace QlgGates.Simulation.Engines;

/// <summary>The passes that apply a circuit a fixed number of times to a grouped register in one layout.</summary>
internal sealed unsafe class GroupedProgram
{
    /// <summary>The most repetitions that are tried for a layout to come back.</summary>
    private const int LongestPeriod = 4;

    private static readonly Memo<Plan, (GroupLayout Start, int Times), GroupedProgram> Known = new(
        (plan, key) => new GroupedProgram(new GroupedCircuit(plan, key.Start, key.Times), key.Times)
    );

    private readonly SectorProduct _product;
    private readonly List<Action<AmplitudeBuffer, int>> _passes = [];

    /// <summary>Whether the passes commute, so that each can do all its repetitions at once.</summary>
    private readonly bool _isSeparable;
    private Func<int, int>? _batchOfLongestAxis;

    private GroupedProgram(GroupedCircuit circuit, int times)
    {
        (End, Times, _product) = (circuit.End, times, circuit.End.NewProduct());
        _isSeparable = circuit.Stages is [{ Resigned: null, Across: [], Phases: [] }];
        foreach ((GroupLayout? resigned, Circuit?[] within, List<PlacedGate> across, List<PlacedGate> phases) in circuit.Stages)
        {
            if (resigned is not null)
            {
                _passes.Add((state, _) => Resign(state, resigned));
            }

            for (int axis = 0; axis < within.Length; axis++)
            {
                if (within[axis] is { Count: > 0 } gates)
                {
                    AddWithin(axis, Plan.For(gates));
                }
            }

            across.ForEach(AddAlone);
            AddPhases(phases);
        }
    }

    /// <summary>The repetitions of the circuit in one run of the program.</summary>
    public int Times { get; }

    public GroupLayout End { get; }

    /// <summary>
    /// The program for the first of some repetitions, and how often it is to run. Where the layout comes back, as after two
    /// Dirac steps on a sublattice, the whole period is one circuit, and many periods can share a trip through memory.
    /// </summary>
    /// <exception cref="NotSupportedException">A gate does not keep the groups.</exception>
    public static (GroupedProgram Program, int Runs) Next(Plan plan, GroupLayout start, int times)
    {
        GroupLayout layout = start;
        for (int period = 1; period <= Math.Min(times, LongestPeriod); period++)
        {
            layout = Known[plan, (layout, 1)].End;
            if (layout.Equals(start))
            {
                return (Known[plan, (start, period)], times / period);
            }
        }

        return (Known[plan, (start, 1)], 1);
    }

    /// <summary>How many of some runs share their trips through memory.</summary>
    public int Batch(int runs) => _isSeparable ? _batchOfLongestAxis?.Invoke(runs) ?? 1 : 1;

    public void Run(AmplitudeBuffer state, int runs)
    {
        for (int left = _isSeparable ? 1 : runs; left > 0; left--)
        {
            foreach (Action<AmplitudeBuffer, int> pass in _passes)
            {
                pass(state, _isSeparable ? runs : 1);
            }
        }
    }

    private void AddWithin(int axis, Plan plan)
    {
        (SectorLayout layout, Binomials choose) = (_product.Along(axis), _product.Axes[axis].Choose);
        _batchOfLongestAxis ??= runs => SectorScheduler.For(plan, layout).Batch(runs);
        _passes.Add((state, runs) => SectorScheduler.For(plan, layout).Run(new SectorSpan(state.Data, layout, choose), runs));
    }

    private void AddAlone(PlacedGate placed)
    {
        var gate = new SectorWideGate(_product, new WideOperation(placed.Gate, placed.Modes));
        _passes.Add((state, _) => gate.Apply(state.Data));
    }

    /// <summary>One pass takes them all, unless they are so few, or the particles so sparse, that they touch little.</summary>
    private void AddPhases(List<PlacedGate> gates)
    {
        const double CostPerAmplitudeTouched = 12;
        double Filling(int mode) =>
            _product.Axes.Last(axis => axis.FirstMode <= mode) is var axis ? (double)axis.Particles / axis.Modes : 0;
        double Touched(PlacedGate gate) =>
            ConservingMatrix.Of(gate.Gate.Elements).Hop == Mixer.Identity
                ? gate.Modes.Aggregate(1.0, (share, mode) => share * Filling(mode))
                : gate.Modes.Sum(Filling);
        if (
            gates.Count == 0
            || PairPhases.Cost(_product, gates.Count)
                > gates.Sum(gate => 500 + (CostPerAmplitudeTouched * Touched(gate) * _product.Length))
        )
        {
            gates.ForEach(AddAlone);
            return;
        }

        var phases = new PairPhases(
            _product,
            gates.Select(gate =>
                ConservingMatrix.Of(gate.Gate.Elements) is var matrix && gate.Alpha <= gate.Beta
                    ? (gate.Alpha, gate.Beta, matrix)
                    : (gate.Beta, gate.Alpha, matrix.Reversed())
            )
        );
        _passes.Add((state, _) => phases.Apply(state.Data));
    }

    private void Resign(AmplitudeBuffer state, GroupLayout layout)
    {
        int[] modeOf = layout.StoredModes();
        Workers.ForGrains(state.Length, (start, count) =>
        {
            int[] stored = new int[layout.Particles.Sum()],
                modes = new int[stored.Length];
            _product.Unrank(start, stored);
            foreach (ref Complex amplitude in state.Slice(start, count))
            {
                for (int i = 0; i < modes.Length; i++)
                {
                    modes[i] = modeOf[stored[i]];
                }

                amplitude *= Occupancy.Sort(modes);
                _product.Advance(stored);
            }
        });
    }
}
