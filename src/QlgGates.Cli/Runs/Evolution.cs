using QlgGates.Algebra;
using QlgGates.Circuits;
using QlgGates.Cli.Scenarios;
using QlgGates.Dirac;
using QlgGates.Simulation;

namespace QlgGates.Cli.Runs;

/// <summary>The state of a run, alone or in a comparison, and what is read from it.</summary>
internal sealed class Evolution : IDisposable
{
    /// <summary>Roughly the nanoseconds that a run may spend on diagonalising density matrices.</summary>
    private const double NaturalBudget = 3e8;

    private readonly Circuit _step;
    private readonly Comparison? _comparison;
    private readonly Timeline _timeline;
    private readonly int _particles;

    /// <summary>Starts the run, or takes over its state at a checkpoint.</summary>
    public Evolution(Scenario scenario, RunOrder order, Register? stored = null, int step = 0)
    {
        (_step, _timeline, _particles, Step) = (
            scenario.Lattice.Step(),
            new Timeline(order.Steps, scenario.RecordEvery),
            scenario.Particles.Length,
            step
        );
        ModeGroups? groups = order.OnSublattices ? scenario.Lattice.Sublattices : null;
        _comparison = !order.Compare
            ? null
            : scenario.WithOrbitals(orbitals =>
                stored is not null ? Comparison.Resume(_step, orbitals, stored, step)
                : groups is not null ? Comparison.InGroups(groups, _step, orbitals)
                : new Comparison(_step, orbitals, order.Backend)
            );
        State = _comparison?.ManyBody
            ?? stored
            ?? scenario.WithOrbitals(orbitals =>
                groups is null ? Register.Slater(_step.Modes, orbitals, order.Backend) : Register.Slater(groups, orbitals)
            );

        // No steps at all are enough for a backend to refuse a circuit, before any file is touched.
        Advance(0);
    }

    public Register State { get; }

    public int Step { get; private set; }

    public void Advance(int steps)
    {
        if (_comparison is null)
        {
            State.Apply(_step, steps);
        }
        else
        {
            _comparison.Advance(steps);
        }

        Step += steps;
    }

    /// <summary>Reads the state. Every rank must do so, though only the root has a recorder.</summary>
    public void Record(Recorder? recorder)
    {
        if (_comparison is null)
        {
            double[] occupations = State.Occupations();
            recorder?.Add(Step, occupations);
        }
        else
        {
            ComparisonSnapshot seen = _comparison.Observe();
            recorder?.Add(seen, LastNaturalOccupation(seen));
        }
    }

    public PairMaps? Pairs() => _particles < 2 ? null : PairMaps.Of(State, _comparison);

    public void Dispose()
    {
        _comparison?.Dispose();
        State.Dispose();
    }

    /// <summary>The N-th largest, or NaN where it would cost too much. One particle's density matrix has rank 1.</summary>
    private double LastNaturalOccupation(ComparisonSnapshot seen) =>
        _particles == 1 ? seen.ManyBodyOccupations.Sum()
        : !AffordsNaturalOccupations() ? double.NaN
        : State.NaturalOccupations()[_particles - 1];

    /// <summary>
    /// As many recorded steps as the budget allows, evenly spaced back from the last. It goes by size, not by the clock, so
    /// that runs repeat.
    /// </summary>
    private bool AffordsNaturalOccupations()
    {
        double modes = State.Modes;
        double cost =
            State.Backend == Backend.Slater
                ? 1
                : (modes * modes * modes / 4)
                    + ((double)SectorBasis.Dimension(State.Modes, _particles - 1) * modes * (4 + (modes / 25)));
        return State.Backend != Backend.Mpi
            && cost <= NaturalBudget
            && (_timeline.Records - _timeline.RecordsThrough(Step)) % Math.Ceiling(_timeline.Records * cost / NaturalBudget) == 0;
    }
}
