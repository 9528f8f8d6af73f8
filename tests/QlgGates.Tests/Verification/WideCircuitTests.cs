using QlgGates.Formats;
using QlgGates.Verification;
using QlgGates.Verification.Proofs;
using static QlgGates.Tests.Verification.Proof;

namespace QlgGates.Tests.Verification;

public class WideCircuitTests
{
    private static readonly int[] Widths = [8, 19, 300, 2000, 1_000_000];

    [Fact]
    public void ADifferenceThatNeedsFourParticlesIsFound()
    {
        Circuit nested = new Circuit(19).Add(Gate.Givens(Math.PI / 16, 0), 0, 1);
        foreach (int control in (int[])[2, 3, 4])
        {
            Circuit z = new Circuit(19).Add(Gate.NumberNumber(Math.PI), 0, control);
            nested = nested.Then(z).Then(nested.Inverse()).Then(z);
        }

        using Register state = Register.Occupied(19, [0, 2, 3, 4]);
        state.Apply(nested);
        Close.To(0, state.Amplitude([0, 2, 3, 4]));
        Assert.InRange(Fails(Verify.Equivalence(nested, new Circuit(19))).Residual, 1.414, 2);
    }

    [Fact]
    public void TheTwoSwapsDifferOnAPair() =>
        Close.To(
            2,
            Fails(
                Verify.Equivalence(new Circuit(10_001).Add(Gate.Swap(0, 1), 5, 6), new Circuit(10_001).Add(Gate.Swap(0, 0), 5, 6))
            ).Residual
        );

    [Theory]
    [InlineData(5001, 1, false)]
    [InlineData(300, 1, true)]
    [InlineData(800, 3, true)]
    public void FermionsAreNotBosons(int sites, int steps, bool bothFree)
    {
        Circuit fermions = new DiracLattice(sites, 0.4, interaction: bothFree ? Interaction.Free : default).Step(),
            bosons = new DiracLattice(sites, 0.4, interaction: Interaction.Free, statistics: Statistics.HardCoreBoson).Step();
        Fails(Verify.Equivalence(fermions.Times(steps), bosons.Times(steps), upToPhase: bothFree));
    }

    [Fact]
    public void IdleModesChangeNoResidual() => Assert.All(Widths, modes =>
        {
            Circuit One(Gate gate) => new Circuit(modes).Add(gate, gate.ModeCount == 1 ? [3] : [3, modes - 2]);
            Close.To(1e-9, Fails(Verify.Equivalence(One(Gate.NumberNumber(1e-9)), new Circuit(modes))).Residual, 1e-18);
            Close.To(
                5e-10,
                Fails(Verify.Equivalence(One(Gate.NumberNumber(1e-9)), new Circuit(modes), upToPhase: true)).Residual,
                1e-18
            );
            Close.To(8e-11, Fails(Verify.Unitarity(One(Gate.Conservative(1, 0, 0, 1, 1 + 4e-11)))).Residual, 1e-15);
            Close.To(1e-9 * Math.Sin(0.5), Fails(Verify.NumberConservation(One(Gate.RX(1e-9)))).Residual, 1e-16);
            Holds(Verify.Unitarity(One(Gate.H)));
        });

    [Theory]
    [InlineData(3000, 1, Statistics.Fermion, false)]
    [InlineData(3000, 1, Statistics.HardCoreBoson, true)]
    [InlineData(200, 7, Statistics.Fermion, true)]
    [InlineData(200, 7, Statistics.HardCoreBoson, false)]
    public void TheStreamsCommuteAndAPhaseOnOneSiteIsNamed(int sites, int steps, Statistics statistics, bool perSite)
    {
        double[] masses = [.. Enumerable.Range(0, sites).Select(site => 0.4 + (perSite ? 0.1 * Math.Sin(site) : 0))];
        var lattice = new DiracLattice(sites, masses, statistics: statistics);
        Circuit[] pieces = [lattice.Collide(), lattice.StreamDown(), lattice.StreamUp()];
        Circuit Exchanged(Func<int, bool> phaseAt)
        {
            var circuit = new Circuit(lattice.Modes);
            for (int i = 0; i < 3 * steps; i++)
            {
                circuit.Add(pieces[i % 3]);
                circuit = phaseAt(i) ? circuit.Add(Gate.NumberNumber(1e-9), 246, 247) : circuit;
            }

            return circuit;
        }

        Circuit usual = lattice.Step().Times(steps);
        Assert.Equal(0, Holds(Verify.Equivalence(usual, Exchanged(_ => false))).Residual);
        Assert.All([0, 1, 2], place =>
        {
            CheckResult result = Fails(Verify.Equivalence(usual, Exchanged(i => i == (steps / 2 * 3) + place)));
            Close.To(1e-9, result.Residual, 1e-15);
            Assert.Equal("the gates on modes {246, 247}", result.WorstOffender);
        });
        Assert.Contains("{246, 247}", Fails(Verify.Equivalence(usual, Exchanged(i => i % 3 == 1))).WorstOffender);
    }

    [Theory]
    [InlineData(Statistics.Fermion)]
    [InlineData(Statistics.HardCoreBoson)]
    public void AnySwapsOfTheSamePermutationWillDo(Statistics statistics)
    {
        var lattice = new DiracLattice(500, 0.4, statistics: statistics);
        Circuit step = lattice.Step(),
            star = lattice.Collide().Add(lattice.StreamDown()),
            hadamards = OnEach(1000, Gate.H);
        Gate swap = step.Gates[^1].Gate;
        for (int site = 1; site < 500; site++)
        {
            star.Add(swap, 0, 2 * site);
        }

        Circuit byNeighbours = step.Rewritten(
            (circuit, placed, i) =>
            {
                int[] on = [.. placed.Modes.Order()];
                _ =
                    i < 500
                        ? circuit.Add(placed.Gate, on)
                        : circuit.Add(swap, on[0], on[0] + 1).Add(swap, on[0] + 1, on[1]).Add(swap, on[0], on[0] + 1);
            }
        );
        Assert.All([star, byNeighbours], other =>
        {
            Holds(Verify.Equivalence(step.Then(step), other.Then(other)));
            Holds(Verify.Equivalence(step.Then(hadamards).Then(step), other.Then(hadamards).Then(other)));
            Fails(Verify.Equivalence(step, other.Then(new Circuit(1000).Add(swap, 7, 900))));
        });
        Fails(Verify.Equivalence(step, lattice.Collide().Add(lattice.StreamUp())));
    }

    [Fact]
    public void AnExportedStepIsProvenEqual()
    {
        Circuit step = new DiracLattice(100, 0.4).Step();
        Circuit imported = OpenQasm.Import(OpenQasm.Export(step, QasmVersion.Two).Text);
        Holds(Verify.Equivalence(step, imported, upToPhase: true));
    }

    [Fact]
    public void WideGatesAndPermutationsAreRead()
    {
        var random = new Random(2);
        int[] destinations = random.Modes(3000, 3000);
        Gate wide = Gate.DoubleExcitation(0.3);
        Circuit before = new Circuit(3000).AddEach(wide, [0, 5, 2, 7], count: 300, stride: 9),
            after = before.Rewritten(
                (circuit, placed, _) => circuit.Add(wide, [.. placed.Modes.Select(mode => destinations[mode])])
            ),
            shuffle = new Circuit(3000).Permute(destinations);
        Holds(Verify.Equivalence(before.Then(shuffle), shuffle.Then(after)));
        Fails(Verify.Equivalence(before.Then(shuffle), shuffle.Then(before)));

        Circuit One(Gate gate, params int[] modes) => new Circuit(3000).Add(gate, modes);
        Holds(Verify.Equivalence(One(wide, 1, 70, 900, 2000), One(wide.Inverse(), 70, 1, 900, 2000)));
        Fails(Verify.Equivalence(One(wide, 1, 70, 900, 2000), One(wide, 70, 1, 900, 2000)));
        Fails(Verify.Equivalence(One(wide, 1, 70, 900, 2000), One(wide.OnQubits(), 1, 70, 900, 2000)));

        Circuit six = random.Circuit(6, pieces: 5, anyGate: true);
        Gate whole = Gate.Unitary(six.ToMatrix(BitOrder.ModeZeroHighest));
        Holds(Verify.Equivalence(One(whole, 10, 11, 12, 13, 14, 15), new Circuit(3000).Add(six, [10, 11, 12, 13, 14, 15])));
    }

    [Theory]
    [InlineData(20)]
    [InlineData(61)]
    [InlineData(700)]
    [InlineData(10_000)]
    public void OneChangedGateIsFound(int modes)
    {
        var random = new Random(modes);
        for (
            int trial = 0;
            trial
                < (
                    modes > 1000 ? 3
                    : modes > 100 ? 10
                    : 20
                );
            trial++
        )
        {
            Circuit circuit = random.Circuit(modes, pieces: modes < 100 && trial % 3 == 0 ? 150 : 8, anyGate: trial % 2 == 0);
            (int position, double angle) = (random.Next(circuit.Count), Math.Pow(10, -11 * random.NextDouble()));
            int width = circuit.Gates[position].Gate.ModeCount;
            Gate error =
                width == 1 ? Gate.Number(angle)
                : trial % 4 < 2 ? Gate.NumberNumber(angle)
                : Gate.Givens(angle, 1);
            Circuit changed = circuit.Rewritten(
                (copy, placed, i) =>
                    _ =
                        i != position ? copy.Add(placed.Gate, placed.Modes)
                        : trial % 5 == 0 ? copy.Add(Gate.Unitary(random.Unitary(1 << width)), placed.Modes)
                        : copy.Add(placed.Gate, placed.Modes).Add(error, placed.Modes)
            );
            Fails(Verify.Equivalence(circuit, changed, upToPhase: trial % 3 == 1));
        }
    }

    [Fact]
    public void StringsKeepDistantGatesFromCommuting()
    {
        CheckResult Commute(Gate gate, params int[] modes)
        {
            Circuit hop = new Circuit(5000).Add(Gate.Tunneling(0.3), 100, 4000),
                other = new Circuit(5000).Add(gate, modes);
            return Verify.Equivalence(hop.Then(other), other.Then(hop));
        }

        Fails(Commute(Gate.X, 2000));
        Holds(Commute(Gate.X, 50));
        Fails(Commute(Gate.Tunneling(0.2).OnQubits(), 2000, 4500));
        Holds(Commute(Gate.Tunneling(0.2).OnQubits(), 2000, 3000));
        Holds(Commute(Gate.Tunneling(0.2), 2000, 4500));
        Fails(
            Verify.Equivalence(
                new Circuit(99).Add(Gate.Tunneling(0.3), 1, 90),
                new Circuit(99).Add(Gate.Tunneling(0.3).OnQubits(), 1, 90)
            )
        );
    }

    [Fact]
    public void DeepFreeCircuitsAreComparedByOneBodyMatrices()
    {
        var random = new Random(5);
        var (u, v) = (random.Unitary(40).QR().Q, random.Unitary(40).QR().Q);
        Circuit both = Circuit.OrbitalRotation(u).Then(Circuit.OrbitalRotation(v)),
            once = Circuit.OrbitalRotation(v * u);
        Assert.Equal(CheckMethod.OneBodyMatrices, Holds(Verify.Equivalence(both, once)).Method);
        Close.To(1e-9, Fails(Verify.Equivalence(both, once.Turned(1e-9))).Residual, 1e-13);
        Holds(Verify.Equivalence(both, once.Turned(1e-9), upToPhase: true));

        // No one particle shows this, but forty do.
        Close.To(2e-11, Fails(Verify.Equivalence(both, once.Then(OnEach(40, Gate.Number(5e-13))))).Residual, 1e-12);
    }

    [Fact]
    public void ShallowCircuitsAreComparedOnLightConesWithTheirPhase()
    {
        // Rotations about XX all commute, but no few neighbours cancel when the layers are exchanged.
        const int Modes = 2000;
        Gate xx = Gate.Unitary(Kronecker.Exp(new Complex(0, 0.3) * Gate.X.ToMatrix().KroneckerProduct(Gate.X.ToMatrix())));
        Circuit even = OnEach(Modes, xx),
            odd = OnEach(Modes, xx, first: 1);
        var limits = new ProofLimits { GroupModes = 0 };
        CheckResult Compare(Circuit other, bool upToPhase = false) =>
            Verify.Equivalence(even.Then(odd), other, upToPhase, 1e-12, 1, limits);
        Assert.Equal(CheckMethod.LightCones, Holds(Compare(odd.Then(even))).Method);
        Holds(Verify.Equivalence(even.Then(odd), odd.Then(even)));
        Assert.Equal("the global phase", Fails(Compare(odd.Then(even).Turned(1e-9, mode: 700))).WorstOffender);
        Holds(Compare(odd.Then(even).Turned(1e-9, mode: 700), upToPhase: true));
        Assert.Contains("{700}", Fails(Compare(odd.Then(new Circuit(Modes).Add(Gate.RZ(1e-10), 700)).Then(even))).WorstOffender);
    }

    [Fact]
    public void SmallErrorsAddUp()
    {
        Close.To(1e-11, Fails(Verify.Equivalence(OnEach(10_000, Gate.Number(1e-15)), new Circuit(10_000))).Residual, 1e-20);
        Close.To(
            2e-12,
            Fails(Verify.Equivalence(OnEach(400, Gate.FSim(0.3, 1)), OnEach(400, Gate.FSim(0.3 + 1e-14, 1)))).Residual,
            5e-14
        );
        Holds(Verify.Equivalence(OnEach(100, Gate.FSim(0.3, 1)), OnEach(100, Gate.FSim(0.3 + 1e-14, 1))));
        Fails(Verify.Equivalence(Bricks(2, 400, Gate.Tunneling(0.3)), Bricks(2, 400, Gate.Tunneling(0.3 + 1e-14))));
        Fails(Verify.Equivalence(Bricks(600, 3, Gate.FSim(0.3, 1)), Bricks(600, 3, Gate.FSim(0.3 + 1e-13, 1))));
        Fails(Verify.Equivalence(Bricks(60, 40, Gate.FSim(0.3, 1)), Bricks(60, 40, Gate.FSim(0.3, 1 + 1e-14))));
        Fails(Verify.Unitarity(OnEach(2000, Gate.Conservative(1, 0, 0, 1, 1 + 1e-14))));

        // These are real too, but their sum is within the tolerance however they combine.
        Holds(Verify.Equivalence(Bricks(30, 6, Gate.FSim(0.3, 1)), Bricks(30, 6, Gate.FSim(0.3 + 5e-15, 1))));
    }

    [Fact]
    public void RoundingIsNoDifferenceAndHidesNone()
    {
        (Gate hop, Gate phase) = (Gate.Tunneling(-0.3), Gate.NumberNumber(-1));
        Circuit whole = Bricks(10_000, 1, Gate.FSim(0.3, 1)),
            halves = whole.Rewritten((circuit, placed, _) => circuit.Add(hop, placed.Modes).Add(phase, placed.Modes));
        Holds(Verify.Equivalence(whole, halves));
        Holds(Verify.Unitarity(halves));
        Fails(Verify.Equivalence(whole, halves.Add(Gate.NumberNumber(2e-12), 5, 6)));

        Circuit many = Bricks(2, 60_000, Gate.Tunneling(0.25));
        Verify.Equivalence(many, new Circuit(2).Add(Gate.Tunneling(7500), 0, 1)).ThrowIfFailed();
        Holds(Verify.Unitarity(many));

        // These matrices are orthogonalised, which leaves some of them many roundings from unitary.
        var random = new Random(4);
        Circuit drawn = Bricks(60, 100, Gate.CNOT)
            .Rewritten((circuit, placed, _) => circuit.Add(Gate.Unitary(random.Unitary(4)), placed.Modes));
        Verify.Unitarity(drawn, tolerance: 1e-13).ThrowIfFailed();
        Verify.Equivalence(drawn.Then(drawn.Inverse()), new Circuit(60)).ThrowIfFailed();
    }

    [Fact]
    public void WhatCannotBeProvenIsSampledAndSaysSo()
    {
        // A phase on every mode commutes with any conserving circuit, but no pair of gates cancels to show it.
        Circuit deep = Bricks(24, 30, Gate.FSim(0.7, 1)),
            count = OnEach(24, Gate.Number(0.3));
        var limits = new ProofLimits { GroupModes = 0, Work = 2e7 };
        CheckResult result = Verify.Equivalence(deep.Then(count), count.Then(deep), false, 1e-12, 1, limits);
        Assert.True(result.Passed && !result.Proven, result.ToString());
        Assert.All(["sampled", "hole numbers", "not proven"], word => Assert.Contains(word, result.ToString()));

        Circuit pair = new Circuit(24).Add(Gate.NumberNumber(1e-10), 11, 12);
        Fails(Verify.Equivalence(deep.Then(pair), pair.Then(deep)));
    }

    [Fact]
    public void WhatCannotEvenBeSampledDoesNotPass()
    {
        Circuit deep = Bricks(80, 60, Gate.Unitary(new Random(1).Unitary(4))),
            flip = new Circuit(80).Add(Gate.X, 40);
        CheckResult result = Verify.Equivalence(deep.Then(flip), flip.Then(deep), false, 1e-12, 1, new() { ConeModes = 1 });
        Assert.False(result.Passed || result.Proven);
        Assert.Contains("undecided", result.Scope);
    }

    [Fact]
    public void ProductsOfBadGatesCanBeGood()
    {
        Gate scaled = Gate.Conservative(1, 0, 0, 1, 1 + 4e-11),
            shrunk = Gate.Conservative(1, 0, 0, 1, 1 / (1 + 4e-11));
        Circuit step = new DiracLattice(50, 0.4).Step();
        Holds(Verify.Unitarity(step.Then(OnEach(100, scaled)).Then(OnEach(100, shrunk)).Then(step)));
        Fails(Verify.Unitarity(step.Then(OnEach(100, scaled)).Then(step).Then(OnEach(100, shrunk))));

        Circuit swaps = Bricks(100, 5, Gate.CNOT)
            .Rewritten(
                (circuit, placed, _) =>
                    circuit
                        .Add(Gate.CNOT, placed.Modes)
                        .Add(Gate.CNOT, placed.Modes[1], placed.Modes[0])
                        .Add(Gate.CNOT, placed.Modes)
            );
        Holds(Verify.NumberConservation(step.Then(swaps).Then(step)));
        Fails(Verify.NumberConservation(step.Then(swaps).Add(Gate.RY(1e-10), 77).Then(step)));
    }
}
