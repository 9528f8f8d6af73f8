using MathNet.Numerics;
using QlgGates.Hamiltonians;
using QlgGates.Machine;

namespace QlgGates.Tests.Hamiltonians;

public class EvolutionTests
{
    private static readonly FermionOperator Hubbard = Hamiltonian.Hubbard(SiteGrid.Chain(3), 1, 4);

    [Theory]
    [InlineData(Backend.Sector)]
    [InlineData(Backend.Dense)]
    public void TheReferenceCasesMatch(Backend backend) => Assert.All(Reference.Cases("hamiltonians"), example =>
        {
            var hamiltonian = FermionOperator.Parse(example.Text("hamiltonian"));
            using Register state = Register.Occupied(example.Int("modes"), example.Ints("occupied"), backend);
            Close.To(example.Doubles("levels"), state.LowestEnergies(hamiltonian, 4), 1e-11);
            state.Evolve(hamiltonian, example.GetProperty("time").GetDouble());
            Close.To(example.GetProperty("amplitudes").Complexes(), state.Amplitudes(example.Ints("occupied").Length));
        });

    [Theory]
    [Trait("Category", "Kernels")]
    [InlineData(128)]
    [InlineData(256)]
    [InlineData(512)]
    public void EveryBackendMatchesTheExponentialOfTheKroneckerMatrix(int bits)
    {
        var random = new Random(bits);
        using IDisposable settings = new KernelSettings { VectorBits = bits, Grain = 4 }.Use();
        for (int trial = 0; trial < 18; trial++)
        {
            int modes = 1 + (trial % 6);
            FermionOperator any = random.Operator(modes, 6);
            Check(Register.RandomSuperposition(modes, trial, Backend.Dense), any + any.Adjoint());
            Check(Register.RandomSuperposition(modes, trial, Backend.Sector), random.Hamiltonian(modes, 8, hops: 3));
            Check(
                Register.Slater(modes, random.Orbitals(modes, random.Next(modes + 1)), Backend.Slater),
                random.Hamiltonian(modes, 8, hops: 1)
            );
        }

        int[][] groups =
        [
            [0, 3, 4],
            [1, 2, 5],
        ];
        Register bosons = Register.Random(new ModeGroups(groups), [1, 2], 1);
        bosons.Apply(new Circuit(6).Add(Gate.Tunneling(0.3).OnQubits(), 0, 4));
        Check(bosons, random.Hamiltonian(groups, 12));
        Check(Register.Random(new ModeGroups(groups), [2, 1], 1), random.Hamiltonian(groups, 12));

        void Check(Register state, FermionOperator hamiltonian)
        {
            using Register owned = state;
            double time = random.Angle();
            Complex[] expected = Exact.Propagator(hamiltonian, state.Modes, time).Times(state.ToStateVector());
            state.Evolve(hamiltonian, time);
            Close.To(expected, state.ToStateVector(), 1e-11);
        }
    }

    [Theory]
    [InlineData(1, 0)]
    [InlineData(1, 1e-30)]
    [InlineData(1, 1e-7)]
    [InlineData(1, -2.5e5)]
    [InlineData(1e-200, 3e200)]
    [InlineData(1e200, 3e-200)]
    public void ARabiCycleKeepsItsPhaseAtAnyTimeAndInAnyUnits(double coupling, double time)
    {
        using Register state = Register.Occupied(2, [0]);
        state.Evolve(coupling * FermionOperator.Parse("[0^ 1] + [1^ 0]"), time);
        Close.To(
            [Math.Cos(coupling * time), new(0, -Math.Sin(coupling * time))],
            state.Amplitudes(1),
            1e-12 + (1e-15 * Math.Abs(coupling * time))
        );
    }

    [Theory]
    [InlineData("0 []", 0)]
    [InlineData("7 []", 7)]
    [InlineData("100 [0^ 0] + 100 [1^ 1] + 100 [2^ 2] + 1 []", 201)]
    public void AMultipleOfTheIdentityOnTheSectorGivesItsPhase(string text, double energy)
    {
        using Register state = Register.Occupied(3, [0, 2]);
        state.Evolve(FermionOperator.Parse(text), 0.3);
        Close.To(Complex.FromPolarCoordinates(1, -0.3 * energy), state.Amplitude([0, 2]));
    }

    [Theory]
    [InlineData(1e-3)]
    [InlineData(1e-8)]
    public void TheErrorIsWithinTheToleranceAndNotFarBelow(double tolerance)
    {
        using Register state = Register.Random(6, 3, 1);
        Complex[] expected = Exact.Propagator(Hubbard, 6, 5).Times(state.ToStateVector());
        state.Evolve(Hubbard, 5, tolerance);
        double error = Math.Sqrt(
            expected.Zip(state.ToStateVector()).Sum(pair => Math.Pow((pair.First - pair.Second).Magnitude, 2))
        );
        Assert.InRange(error, tolerance / 1000, tolerance);
    }

    [Theory]
    [InlineData(-0.1, 0.1)]
    [InlineData(-0.4, 1.3)]
    [InlineData(5, 5)]
    public void LevelsBeyondTheEstimatedIntervalAreFoundOnTheWay(double low, double high)
    {
        using Register state = Register.Random(6, 3, 1);
        Complex[] expected = Exact.Propagator(Hubbard, 6, 6).Times(state.ToStateVector());
        using Register.Lease lease = state.Borrow();
        using var space = SolverSpace.Of(lease.Engine, CheckedHamiltonian.Of(Hubbard, 6), "");
        AmplitudeBuffer[] vectors = space.NewVectors(Chebyshev.Vectors, "");
        space.CopyTo(
            lease.Engine,
            Chebyshev.Evolve(space, vectors, vector => space.CopyFrom(lease.Engine, vector), 6, 1e-12, _ => { }, (low, high))
        );
        Close.To(expected, state.ToStateVector());
    }

    [Fact]
    public void AParticleOnALongRingSpreadsAsBesselFunctions()
    {
        using Register state = Register.Occupied(3000, [500, 2000], Backend.Slater);
        state.Evolve(Hamiltonian.Spinless(SiteGrid.Chain(3000, periodic: true), 1, 0), 100);
        Close.To(
            Enumerable.Range(0, 300).Select(distance => Math.Pow(SpecialFunctions.BesselJ(distance, 200), 2)),
            state.Occupations()[500..800]
        );
    }

    [Theory]
    [InlineData(Backend.Sector)]
    [InlineData(Backend.Slater)]
    public void ProgressRisesToOneAndCancellingLosesNothing(Backend backend)
    {
        FermionOperator hamiltonian = Hamiltonian.Spinless(SiteGrid.Chain(14), 1, 0);
        using IDisposable oneThread = Parallelism.Limit(1);
        using Register state = Register.Occupied(14, [0, 1, 2, 3, 4, 5, 6, 7, 8], backend);
        using var stop = new CancellationTokenSource();
        Assert.Throws<OperationCanceledException>(() =>
            state.Evolve(hamiltonian, 9, progress: Exact.Calling<double>(_ => stop.Cancel()), cancellationToken: stop.Token)
        );
        Assert.Equal(1, state.Amplitude([0, 1, 2, 3, 4, 5, 6, 7, 8]));
        var shares = new List<double>();
        state.Evolve(hamiltonian, 9, progress: Exact.Calling<double>(shares.Add));
        Assert.True(shares is [< 0.5, _, .., 1] && shares.SequenceEqual(shares.Order()));
    }

    [Fact]
    public void WhatCannotBeEvolvedIsRefusedByName()
    {
        using Register sector = Register.Occupied(8, [0, 1]),
            spins = Register.Occupied(ModeGroups.Spins(4), [0, 1]),
            slater = sector.ToBackend(Backend.Slater),
            sparse = sector.ToBackend(Backend.Sparse);
        FermionOperator pairing = FermionOperator.Parse("0.5 [3^ 1^] + 0.5 [1 3]");
        Refused.Naming("[1^ 2]", () => sector.Evolve(Hubbard + FermionOperator.Parse("[1^ 2] + 0.9 [2^ 1]"), 1));
        Refused.Naming("1j []", () => sector.Evolve(Hubbard + Complex.ImaginaryOne, 1));
        Refused.Naming("[1^ 2]", () => sector.Evolve(1e15 + FermionOperator.Parse("[1^ 2]"), 1));
        Refused.Naming("mode 9", () => sector.Evolve(FermionOperator.Number(9), 1));
        Refused.Naming("NaN", () => sector.Evolve(Hubbard, double.NaN));
        Refused.Naming("1E+30", () => sector.Evolve(Hubbard, 1e30));
        Refused.Naming("tolerance", () => sector.Evolve(Hubbard, 1, tolerance: 0));
        Refused.Naming<NotSupportedException>("0.5 [3^ 1^]", () => sector.Evolve(pairing, 1));
        Refused.Naming<NotSupportedException>("0.5 [3^ 1^]", () => slater.Evolve(pairing, 1));
        Refused.Naming<NotSupportedException>("[0^ 1]", () => spins.Evolve(FermionOperator.Parse("[0^ 1] + [1^ 0]"), 1));
        Refused.Naming<NotSupportedException>("[1^ 0^ 1 0]", () => slater.Evolve(Hubbard, 1));
        Refused.Naming<NotSupportedException>("Sparse", () => sparse.Evolve(Hubbard, 1));
        Assert.All([sector, spins, slater, sparse], state => Assert.Equal(1, state.Amplitude([0, 1])));
    }
}
