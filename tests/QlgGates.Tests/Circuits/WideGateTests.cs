using MathNet.Numerics.LinearAlgebra;
using QlgGates.Machine;

namespace QlgGates.Tests.Circuits;

/// <summary>Wide gates and permutations against the operator algebra, at every vector width.</summary>
[Trait("Category", "Kernels")]
public class WideGateTests
{
    [Theory]
    [InlineData(128)]
    [InlineData(256)]
    [InlineData(512)]
    public void AGateFromAGeneratorIsTheExponentialOfThatOperator(int bits)
    {
        using IDisposable settings = new KernelSettings { VectorBits = bits, Grain = 8 }.Use();
        var random = new Random(bits);
        for (int width = 3; width <= 6; width++)
        {
            // Pairing terms come in at odd widths.
            Term<Ladder>[] terms =
            [
                .. random
                    .Operator(width, 30)
                    .Terms.Where(term =>
                        width % 2 == 1
                            ? term.Factors.Length % 2 == 0
                            : 2 * term.Factors.Count(factor => factor.Creates) == term.Factors.Length
                    ),
            ];
            FermionOperator On(int[] modes) =>
                FermionOperator.Sum(
                    terms.Select(term =>
                        FermionOperator.Product(
                            term.Coefficient,
                            [.. term.Factors.Select(factor => factor with { Mode = modes[factor.Mode] })]
                        )
                    )
                )
                    is var half
                    ? half + half.Adjoint() + FermionOperator.Number(modes[^1])
                    : null;
            int[] placed = random.Modes(6, width);
            var z = new Complex(0, 0.4);
            Gate gate = Gate.FromGenerator(On([.. Enumerable.Range(0, width)]), z);
            Matrix<Complex> expected = Kronecker.Exp(z * Kronecker.Of(On(placed), 6));
            Close.To(expected, gate.ToOperator(placed).ToMatrix(6));
            foreach (
                Backend backend in gate.ConservesNumber
                    ? [Backend.Dense, Backend.Sector, Backend.Sparse]
                    : (Backend[])[Backend.Dense]
            )
            {
                using Register state = Register.RandomSuperposition(6, 1, backend);
                Complex[] start = state.ToStateVector();
                state.Apply(new Circuit(6).Add(gate, placed));
                Close.To(expected.Times(start), state.ToStateVector());
                state.Apply(new Circuit(6).Add(gate, placed).Inverse());
                Close.To(start, state.ToStateVector());
            }
        }
    }

    [Fact]
    public void DoubleExcitationIsItsDefinition()
    {
        FermionOperator raise = FermionOperator.Parse("[4^ 1^ 3 0]");
        Gate gate = Gate.DoubleExcitation(0.3);
        Close.To(Kronecker.Exp(0.3 * Kronecker.Of(raise - raise.Adjoint(), 5)), new Circuit(5).Add(gate, 4, 1, 0, 3).ToMatrix());
        Close.To(gate.ToMatrix(), Gate.FromGenerator(gate.Generator, gate.Exponent).ToMatrix());
    }

    [Fact]
    public void AGateOnBareQubitsUndoesTheStringsOfItsOperator()
    {
        var random = new Random(3);
        Gate gate = Gate.Unitary(random.Unitary(8));
        Close.To(new Circuit(6).Add(gate, 4, 1, 3).ToMatrix(), gate.ToOperator(4, 1, 3).ToMatrix(6));
    }

    [Theory]
    [InlineData(Backend.Dense)]
    [InlineData(Backend.Sector)]
    [InlineData(Backend.Sparse)]
    [InlineData(Backend.Slater)]
    public void APermutationTakesEachCreatorToItsDestination(Backend backend)
    {
        var random = new Random(4);
        for (int modes = 1; modes <= 12; modes++)
        {
            int[] destinations = random.Modes(modes, modes),
                occupied = random.Modes(modes, random.Next(modes + 1));
            Circuit circuit = new Circuit(modes).Permute(destinations);
            using Register state = Register.Occupied(modes, occupied, backend);
            state.Apply(circuit);
            Close.To(1, state.Amplitude([.. occupied.Select(mode => destinations[mode])]));
            Assert.InRange(circuit.Depth, 0, 2);
        }
    }

    [Fact]
    public void TheSlaterBackendTakesAWideGateOnlyWithoutInteraction()
    {
        Gate free = Gate.FromGenerator(
            FermionOperator.Parse("[0^ 3] + [3^ 0] + 2j [1^ 2] - 2j [2^ 1] + [0^ 1] + [1^ 0] + 0.5 []"),
            new(0, 0.7)
        );
        Circuit circuit = new Circuit(7).Add(free, 5, 0, 2, 6);
        using Register state = Register.Slater(7, new Random(5).Orbitals(7, 3), Backend.Slater);
        PlainState expected = new PlainState(state).Apply(circuit);
        state.Apply(circuit);
        Refused.Naming<NotSupportedException>("DoubleExcitation(1) on modes 0, 1, 2, 3", () =>
            state.Apply(circuit.Add(Gate.DoubleExcitation(1), 0, 1, 2, 3))
        );
        Refused.Naming<NotSupportedException>("on qubits 5, 0, 2, 6", () =>
            state.Apply(new Circuit(7).Add(free.OnQubits(), 5, 0, 2, 6))
        );
        Close.To(expected, state);
    }

    [Fact]
    public void ADiagramNumbersTheModesOfAWideGate() =>
        Assert.Equal(
            ["0: ──────────●3───────────", "1: ─DoubleExcitation(0.3)──", "2: ───────────┼────────────"],
            new Circuit(5)
                .Add(Gate.DoubleExcitation(0.3), 1, 3, 4, 0)
                .Diagram()
                .Split('\n')
                .Where((_, row) => row is 0 or 2 or 4),
            (expected, actual) => expected.Replace("─", "") == actual.Replace("─", "")
        );

    [Fact]
    public void BadGatesAndPermutationsAreRefusedWithTheValue()
    {
        Refused.Naming("mode 1 is repeated", () => new Circuit(3).Permute([1, 0, 1]));
        Refused.Naming("is 3", () => new Circuit(3).Permute([1, 0, 3]));
        Refused.Naming("gives 2", () => new Circuit(3).Permute([1, 0]));
        Refused.Naming("acts on 4 modes, but was given 3", () => new Circuit(5).Add(Gate.DoubleExcitation(1), 0, 1, 2));
        Refused.Naming("entry [1, 0]", () => Gate.Fermionic(Gate.X.ToMatrix()));
        Refused.Naming("reach mode 6", () => new Circuit(6).AddEach(Gate.Swap(0, 1), [1, 2], 3, 2));
        Refused.Naming("reach mode -1", () => new Circuit(6).AddEach(Gate.Swap(0, 1), [2, 1], 2, -2));
    }

    [Fact]
    public void ARoundedUnitaryIsTakenWithATolerance()
    {
        Matrix<Complex> exact = new Random(6).BlockUnitary(2, int.PopCount) is var u ? u / u[0, 0] : null,
            rounded = exact.Map(value => new Complex(Math.Round(value.Real, 7), Math.Round(value.Imaginary, 7)));
        Refused.Naming("give a tolerance", () => Gate.Unitary(rounded));
        Refused.Naming("1E-09", () => Gate.Unitary(rounded, 1e-9));
        foreach (
            Gate gate in (Gate[])
                [
                    Gate.Unitary(rounded, 1e-6),
                    Gate.Fermionic(rounded, tolerance: 1e-6),
                    Gate.Conservative(rounded[1, 1], rounded[1, 2], rounded[2, 1], rounded[2, 2], rounded[3, 3], 1e-6),
                ]
        )
        {
            Close.To(exact, gate.ToMatrix(), 2e-7);
            Close.To(Kronecker.Identity(2), gate.ToMatrix().ConjugateTransposeThisAndMultiply(gate.ToMatrix()), 1e-14);
            Assert.True(gate.ConservesNumber);
        }
    }

    [Fact]
    public void CompactRunsReadAsTheGatesTheyStandFor()
    {
        var lattice = new DiracLattice(5, (double[])[0.1, 0.2, 0.1, 0.4, 0.5]);
        Circuit collide = lattice.Collide(),
            step = collide.Then(lattice.StreamUp()).Add(lattice.StreamDown());
        Assert.Equal(
            "0,1 2,3 4,5 6,7 8,9 6,8 4,6 2,4 0,2 1,3 3,5 5,7 7,9",
            string.Join(' ', step.Gates.Select(placed => string.Join(',', placed.Modes)))
        );
        Assert.Equal((13, 8), (step.Count, step.GateCounts()["Swap"]));
        Assert.Same(collide.Gates[3], step.Gates[3]);
        Assert.Same(step.Gates[0].Gate, step.Gates[2].Gate);
        Close.To(Gate.Collide(Math.Sin(0.4), 0).Inverse().ToMatrix(), step.Inverse().Gates[9].Gate.ToMatrix(), 0);
    }
}
