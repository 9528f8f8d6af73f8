using QlgGates.Formats;
using QlgGates.Verification;

namespace QlgGates.Tests.Simulation;

public class GroupTests
{
    private static readonly ModeGroups Mine = new([
        [0, 2, 5],
        [1, 3, 4, 6],
    ]);

    [Fact]
    public void OnlyTheBlockIsStored()
    {
        using Register spins = Register.Random(ModeGroups.Spins(orbitals: 12), particles: [6, 6], seed: 1),
            mine = Register.Occupied(Mine, [3, 1, 0]);
        Assert.Equal((853_776, 18), (spins.StoredAmplitudes, mine.StoredAmplitudes));
        Assert.Equal(853_776, spins.Groups.Dimension(spins.GroupParticles));
        Close.To(1, spins.Norm());
        Assert.Equal([1, 2], mine.GroupParticles);
        Assert.Equal((-1, 0), (mine.Amplitude([0, 1, 3]), mine.Amplitude([0, 2, 3])));
    }

    [Fact]
    public void BadInputIsRefusedWithTheValue()
    {
        Refused.Naming("mode 1 is in group 0 and again in group 1", () => _ = new ModeGroups([
                [0, 1],
                [1, 2],
            ]));
        Refused.Naming("mode 2 is in none", () => _ = new ModeGroups([
                [0, 1],
                [3],
            ]));
        Refused.Naming("-1", () => _ = new ModeGroups([
                [0, -1],
            ]));
        Refused.Naming("group 0 must be from 0 to 3, but is 4", () => Register.Random(Mine, [4, 1], 1));
        Refused.Naming("but 1 were given", () => Register.Random(Mine, [1], 1));
        Refused.Naming("is 7", () => Register.Occupied(Mine, [7]));
        Refused.Naming("orbital 0 is 1 on mode 0 of group 0 and 0.5 on mode 3", () => Register.Slater(
                Mine,
                [
                    [1, 0, 0, 0.5, 0, 0, 0],
                ]
            ));
        Refused.Naming("{1} has (0, 1)", () => Register.Superposition(Mine, [([0], 1), ([1], 1)]));
        Refused.Naming("has 7", () => _ = new DiracLattice(7, 0.4).Sublattices);
        Refused.Naming<InsufficientMemoryException>("(20, 20) particles", () =>
            Register.Random(ModeGroups.Spins(40), [20, 20], 1)
        );
        using Register plain = Register.Random(7, 3, 1);
        Refused.Naming("same particle numbers", () => plain.ToGroups(Mine));
        Refused.Naming<InvalidOperationException>("7 modes", () => plain.SpinSquared());
    }

    [Fact]
    public void WhatLeavesTheGroupsIsRefusedByNameBeforeAnythingIsApplied()
    {
        var lattice = new DiracLattice(6, 0.4);
        using Register state = Register.Random(lattice.Sublattices, [2, 0], 1);
        Complex[] before = state.Amplitudes(2);
        foreach (
            (string name, Circuit last) in new[]
            {
                ("Givens(0.3, 0) on modes 1, 2", new Circuit(12).Add(Gate.Givens(0.3, 0), 1, 2)),
                ("DoubleExcitation(1) on modes 0, 1, 4, 6", new Circuit(12).Add(Gate.DoubleExcitation(1), 0, 1, 4, 6)),
                ("Swap(0, 1) on modes 8, 10", lattice.StreamUp()),
            }
        )
        {
            Circuit circuit = lattice.Step().Add(lattice.Collide()).Add(last);
            Refused.Naming<NotSupportedException>(name, () => state.Apply(circuit));
            Refused.Naming<NotSupportedException>("ToBackend(Backend.Sector)", () => state.Apply(circuit, 0));
        }

        Refused.Naming<NotSupportedException>("X on qubit 2", () => state.Apply(new Circuit(12).Add(Gate.X, 2)));
        Refused.Naming<NotSupportedException>("[2^ 0] leaves (1, 1)", () =>
            state.Apply(FermionOperator.Parse("[1^ 0] + [2^ 0]"))
        );
        Assert.Equal(before, state.Amplitudes(2));
    }

    [Theory]
    [InlineData(Backend.Sector)]
    [InlineData(Backend.Dense)]
    [InlineData(Backend.Sparse)]
    [InlineData(Backend.Slater)]
    public void SpinSquaredIsThatOfTheKroneckerMatrices(Backend backend)
    {
        FermionOperator raising = FermionOperator.Parse("[0^ 1] + [2^ 3] + [4^ 5]"),
            z = FermionOperator.Commutator(raising, raising.Adjoint()) / 2;
        using Register state = Register.Slater(6, new Random(1).Orbitals(6, 3), backend);
        Complex expected = Kronecker.Of((raising.Adjoint() * raising) + (z * z) + z, 6).Mean(state.ToStateVector());
        Close.To(expected, state.SpinSquared());
    }

    [Fact]
    public void LoweringTheSpinMovesToAnotherBlockAndKeepsTheMultiplet()
    {
        using Register state = Register.Occupied(ModeGroups.Spins(5), [0, 2, 6, 8, 9]);
        state.Apply(FermionOperator.Sum(Enumerable.Range(0, 5).Select(p => FermionOperator.Parse($"[{(2 * p) + 1}^ {2 * p}]"))));
        Close.To(Math.Sqrt(3), state.Normalize());
        Assert.Equal([3, 2], state.GroupParticles);
        Close.To(1.5 * 2.5, state.SpinSquared());
    }

    [Theory]
    [InlineData(Statistics.Fermion)]
    [InlineData(Statistics.HardCoreBoson)]
    public void AComparisonAMeasurementAndACheckAreThoseOfThePlainSector(Statistics statistics)
    {
        var lattice = new DiracLattice(12, 0.6, statistics: statistics);
        Complex[][] orbitals =
        [
            lattice.Point(0, Spin.Down),
            lattice.Point(4, Spin.Up),
            lattice.Point(10, Spin.Up),
            lattice.Point(8, Spin.Down),
        ];
        using Comparison plain = new(lattice.Step(), orbitals),
            grouped = Comparison.InGroups(lattice.Sublattices, lattice.Step(), orbitals);
        plain.Advance(7);
        grouped.Advance(7);
        Close.To(plain.Observe().Fidelity, grouped.Observe().Fidelity);
        Close.To(plain.Observe().DoubleOccupancy.ManyBody, grouped.Observe().DoubleOccupancy.ManyBody);
        Close.To(plain.PairDensities(2, ^4..4).ManyBody.Enumerate(), grouped.PairDensities(2, ^4..4).ManyBody.Enumerate());
        Close.To(plain.ManyBody.ScalarDensity(), grouped.ManyBody.ScalarDensity());
        Close.To(plain.ManyBody.MomentumDistribution(), grouped.ManyBody.MomentumDistribution());
        Assert.Equal(plain.ManyBody.Measure([2, 3, 6, 7], 1), grouped.ManyBody.Measure([2, 3, 6, 7], 1));
        Verify.Agreement(plain.ManyBody, grouped.ManyBody).ThrowIfFailed();
        using Register regrouped = plain.ManyBody.ToGroups(lattice.Sublattices);
        Close.To(plain.ManyBody.Amplitudes(4), regrouped.Amplitudes(4));
    }

    [Theory]
    [InlineData(Statistics.Fermion, 2, 0)]
    [InlineData(Statistics.Fermion, 1, 2)]
    [InlineData(Statistics.HardCoreBoson, 1, 2)]
    public void ASavedStateGoesOnToTheSameBits(Statistics statistics, int even, int odd)
    {
        using var scratch = new Scratch();
        var lattice = new DiracLattice(8, 0.6, statistics: statistics);
        using Register state = Register.Random(lattice.Sublattices, [even, odd], 1);
        state.Apply(lattice.Step(), 3);
        state.Save(scratch["grouped.h5"]);
        state.SaveAs(Backend.Sector, scratch["plain.h5"], 0);
        using Register loaded = StateFile.Load(scratch["grouped.h5"]),
            dense = StateFile.Load(scratch["grouped.h5"], Backend.Dense),
            plain = StateFile.Load(scratch["plain.h5"]);
        Assert.Equal((lattice.Sublattices, null), (loaded.Groups, plain.Groups));
        Assert.All([dense, plain], other => Assert.Equal(state.Amplitudes(even + odd), other.Amplitudes(even + odd)));
        Array.ForEach([state, loaded], register => register.Apply(lattice.Step(), 4));
        Assert.Equal(state.Amplitudes(even + odd), loaded.Amplitudes(even + odd));
    }

    [Fact]
    public void AVersionTwoFileStillOpens()
    {
        // Two particles from modes 0 and 5 of six sites, after one step of mass 0.6: each has turned or not.
        using Register state = StateFile.Load(Path.Combine(AppContext.BaseDirectory, "Fixtures", "version-2-groups.h5"));
        (double sin, double cos) = Math.SinCos(0.6);
        Assert.Equal(new DiracLattice(6, 0).Sublattices, state.Groups);
        Assert.Equal([0, 2], state.GroupParticles);
        Close.To(
            [cos * cos, new(0, -sin * cos), new(0, -sin * cos), -sin * sin],
            [state.Amplitude([2, 3]), state.Amplitude([2, 6]), state.Amplitude([11, 3]), state.Amplitude([11, 6])]
        );
    }

    [Fact]
    public void LoneSwapsWithinLongGroupsKeepTheirSigns()
    {
        var lattice = new DiracLattice(20, 0.4);
        Circuit circuit = lattice
            .Step()
            .Add(Gate.Number(1), 0)
            .Add(Gate.Swap(0, 1), 2, 39)
            .Add(Gate.Swap(0, 0).OnQubits(), 1, 32);
        using Register state = Register.Random(lattice.Sublattices, [2, 1], 1);
        PlainState expected = new PlainState(state).Apply(circuit);
        state.Apply(circuit);
        Close.To(expected, state);
    }

    [Fact]
    public void ProgressCountsWholeStepsOnASublattice()
    {
        var lattice = new DiracLattice(64, 0.4);
        using Register state = Register.Random(lattice.Sublattices, [4, 0], 1),
            whole = state.Clone();
        var reports = new Reports();
        state.Apply(lattice.Step(), 71, reports);
        whole.Apply(lattice.Step(), 71);
        Assert.Equal(71, reports[^1]);
        Assert.True(reports.Count > 1);
        Close.To(1, whole.Overlap(state));
    }

    private sealed class Reports : List<int>, IProgress<int>
    {
        public void Report(int value) => Add(value);
    }
}
