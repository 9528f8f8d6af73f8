using QlgGates.Algebra;
using QlgGates.Circuits;
using QlgGates.Simulation;

namespace QlgGates.Verification;

// Checks of whole circuits: exact matrices while they are small, and seeded random states beyond.
public static partial class Verify
{
    private const int ExactModes = 8;

    /// <summary>
    /// That a circuit is unitary: by its matrix up to 8 modes, and beyond by whether it keeps norms and its inverse undoes
    /// it.
    /// </summary>
    public static CheckResult Unitarity(Circuit circuit, double tolerance = DefaultTolerance, long seed = 1)
    {
        if (Given(circuit).Modes <= ExactModes)
        {
            return Unitarity(circuit.ToMatrix(), tolerance);
        }

        var check = new Check("Unitarity", tolerance);
        return Probes.ForEach(check, [circuit], seed, start =>
        {
            using Register state = start.Clone();
            state.Apply(circuit);
            check.Vanishes(Math.Abs(state.Norm() - 1), () => "the norm");
            state.Apply(circuit.Inverse());
            check.Vanishes("U†U − 1", (1, state), (-1, start));
        });
    }

    /// <summary>That a circuit as a whole keeps the particle number, even if single gates do not.</summary>
    public static CheckResult NumberConservation(Circuit circuit, double tolerance = DefaultTolerance, long seed = 1)
    {
        if (Given(circuit).Modes <= ExactModes)
        {
            return NumberConservation(circuit.ToMatrix(), tolerance);
        }

        var check = new Check("Number conservation", tolerance);
        if (circuit.Gates.All(placed => placed.Gate.ConservesNumber))
        {
            return check.Result(CheckMethod.ExactMatrices, $"each of {circuit.Count} gates");
        }

        // e^(iN) has a different eigenvalue for each particle number.
        Circuit count = Enumerable
            .Range(0, circuit.Modes)
            .Aggregate(new Circuit(circuit.Modes), (built, mode) => built.Add(Gate.Number(1), mode));
        return SameOnProbes(check, circuit.Then(count), count.Then(circuit), upToPhase: false, seed, "[U, e^(iN)]");
    }

    /// <summary>
    /// That two circuits are equal, or equal but for one phase: by their matrices up to 8 modes, and on random states beyond.
    /// </summary>
    public static CheckResult Equivalence(
        Circuit first,
        Circuit second,
        bool upToPhase = false,
        double tolerance = DefaultTolerance,
        long seed = 1
    )
    {
        Given(second).RequireWidth(Given(first).Modes, nameof(second));
        return first.Modes <= ExactModes
            ? Equivalence(first.ToMatrix(), second.ToMatrix(), upToPhase, tolerance)
            : SameOnProbes(new Check(EquivalenceName(upToPhase), tolerance), first, second, upToPhase, seed, "the difference");
    }

    /// <summary>That two registers, on any backends, hold the same amplitudes.</summary>
    public static CheckResult Agreement(Register first, Register second, double tolerance = DefaultTolerance) =>
        Given(first).Modes == Given(second).Modes
            ? new Check($"Agreement of {first.Backend} and {second.Backend}", tolerance)
                .Vanishes("the difference", (1, first), (-1, second))
                .Result(CheckMethod.GivenStates, "all amplitudes")
            : throw Guard.Invalid(nameof(second), $"The second register must have {first.Modes} modes, but has {second.Modes}.");

    /// <summary>
    /// That two backends give the same amplitudes: from every basis state up to 6 modes, and from random determinants beyond.
    /// </summary>
    /// <exception cref="NotSupportedException">One of the backends cannot run the circuit.</exception>
    public static CheckResult Agreement(
        Circuit circuit,
        Backend first,
        Backend second,
        double tolerance = DefaultTolerance,
        long seed = 1
    )
    {
        int modes = Given(circuit).Modes;
        var check = new Check($"Agreement of {first} and {second}", tolerance);
        void Compare(string label, Func<Backend, Register> start)
        {
            using Register one = start(first),
                other = start(second);
            one.Apply(circuit);
            other.Apply(circuit);
            check.Vanishes(label, (1, one), (-1, other));
        }

        if (modes <= 6)
        {
            Array.ForEach([.. Probes.BasisStates(modes)], occupied =>
                Compare($"the run from {Occupancy.Describe(occupied)}", backend => Register.Occupied(modes, occupied, backend))
            );
            return check.OnMatrices(1 << modes);
        }

        // Where a sector is too large to fill, the particles start on both sides of the ring's seam.
        int[] everywhere = [.. Enumerable.Range(0, modes)],
            atSeam = [.. everywhere.Take(6).Union(everywhere.TakeLast(6))];
        int[] numbers = Probes.ParticleNumbers(modes)[1..];
        foreach (int particles in numbers)
        {
            int[] support = particles == 1 || StateSize.Dimension(modes, particles) <= 5e4 ? everywhere : atSeam;
            Compare($"the run of {particles} particles", backend => Probes.Determinant(modes, support, particles, seed, backend));
        }

        return check.Result(CheckMethod.RandomStates, $"{string.Join(", ", numbers)} particles, seed {seed}");
    }

    private static CheckResult SameOnProbes(Check check, Circuit first, Circuit second, bool upToPhase, long seed, string label)
    {
        Complex? phase = upToPhase ? null : 1;
        return Probes.ForEach(check, [first, second], seed, one =>
        {
            using Register other = one.Clone();
            one.Apply(first);
            other.Apply(second);

            // One phase must serve every particle number.
            phase ??= PhaseOf(other.Overlap(one));
            check.Vanishes(label, (1, one), (-phase.Value, other));
        });
    }
}
