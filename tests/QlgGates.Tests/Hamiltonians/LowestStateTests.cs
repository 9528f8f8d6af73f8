using QlgGates.Hamiltonians;
using QlgGates.Machine;

namespace QlgGates.Tests.Hamiltonians;

public class LowestStateTests
{
    private static readonly FermionOperator Ring = Hamiltonian.Hubbard(SiteGrid.Chain(4, periodic: true), 1, 4);

    [Fact]
    public void RandomHamiltoniansHaveTheLevelsOfTheirKroneckerMatrices()
    {
        var random = new Random(1);
        for (int trial = 0; trial < 90; trial++)
        {
            // Few terms leave many equal levels, and blocks that nothing links.
            (int modes, int terms) = (1 + (trial % 7), 1 + random.Next(trial % 2 == 0 ? 4 : 20));
            int particles = random.Next(modes + 1);
            Backend backend = ((Backend[])[Backend.Sector, Backend.Dense, Backend.Slater])[trial % 3];
            FermionOperator hamiltonian = random.Hamiltonian(
                modes,
                terms,
                backend == Backend.Slater ? 1 : 3,
                isReal: random.Next(2) == 0
            );
            using IDisposable settings = new KernelSettings { Grain = 1 << random.Next(8) }.Use();
            using Register state = Register.Occupied(modes, random.Modes(modes, particles), backend);
            Check(state, hamiltonian, Exact.Levels(hamiltonian, modes, bits => int.PopCount(bits) == particles));
        }
    }

    [Theory]
    [Trait("Category", "Kernels")]
    [InlineData(128)]
    [InlineData(256)]
    [InlineData(512)]
    public void GroupsSeveralSectorsAndPairingHaveTheLevelsOfTheirSpaces(int vectorBits)
    {
        var random = new Random(2);
        using IDisposable settings = new KernelSettings { VectorBits = vectorBits, Grain = 4 }.Use();
        int[][] groups =
        [
            [0, 2, 3, 6],
            [1, 4, 5],
        ];
        FermionOperator hamiltonian = random.Hamiltonian(groups, 14),
            pairing = hamiltonian + FermionOperator.Parse("0.4 [3^ 1^] + 0.4 [1 3] + 0.1 [2] + 0.1 [2^]");
        using Register grouped = Register.Random(new ModeGroups(groups), [2, 1], 1),
            several = Register.Superposition(7, [([0], 1), ([1, 2, 3, 4], 1)], Backend.Sector),
            dense = Register.Occupied(7, [0], Backend.Dense);
        Check(
            grouped,
            hamiltonian,
            Exact.Levels(hamiltonian, 7, bits => int.PopCount(bits) == 3 && int.PopCount(bits & 0b1001101) == 2)
        );
        Check(several, hamiltonian, Exact.Levels(hamiltonian, 7, bits => int.PopCount(bits) is 1 or 4));
        Check(dense, pairing, Exact.Levels(pairing, 7, _ => true));
    }

    [Fact]
    public void AStartOfAnotherSymmetryHidesNoLevel()
    {
        // With all spins up, the start is an eigenstate.
        using Register state = Register.Occupied(8, [0, 2, 4, 6]);
        Assert.Equal(new EnergyLevel(0, 0), state.MeanEnergy(Ring));
        Check(state, Ring, Exact.Levels(Ring, 8, bits => int.PopCount(bits) == 4));
        Close.To(0, state.SpinSquared());
    }

    [Theory]
    [InlineData(1e-7)]
    [InlineData(1e-3)]
    [InlineData(1)]
    public void ALevelAmongHighDiagonalEntriesIsNotPassedOver(double depth)
    {
        // The last two modes have the highest diagonal by far, and a level that lies just below all others.
        FermionOperator hamiltonian =
            FermionOperator.Sum(Enumerable.Range(0, 400).Select(mode => mode * 0.01 * FermionOperator.Number(mode)))
            + (1000 * FermionOperator.Parse("[400^ 400] + [401^ 401]"))
            + ((1000 + depth) * FermionOperator.Parse("[400^ 401] + [401^ 400]"));
        using Register state = Register.Occupied(402, [0]);
        Close.To([-depth, 0, 0.01], state.LowestEnergies(hamiltonian, 3), 2e-9);
    }

    [Theory]
    [InlineData(1e-6)]
    [InlineData(-1e3)]
    [InlineData(1e4)]
    [InlineData(1e6)]
    public void LevelsThatLieVeryCloseAreParted(double interaction)
    {
        FermionOperator hamiltonian = Hamiltonian.Hubbard(SiteGrid.Rectangle(2, 2), 1, interaction);
        using Register state = Register.Random(8, 4, 1);
        Close.To(
            Exact.Levels(hamiltonian, 8, bits => int.PopCount(bits) == 4),
            state.LowestEnergies(hamiltonian, 70),
            1e-9 + (1e-13 * Math.Abs(interaction))
        );
    }

    [Fact]
    public void ALongChainWithItsSmallGapHasItsClosedForm()
    {
        using Register state = Register.Occupied(2001, [0]);
        Close.To(-2 * Math.Cos(Math.PI / 2002), state.ToGroundState(Hamiltonian.Spinless(SiteGrid.Chain(2001), 1, 0)));
    }

    [Theory]
    [InlineData(1e-150)]
    [InlineData(1e-19)]
    [InlineData(1e150)]
    public void TheHubbardDimerHasItsClosedFormInAnyUnits(double unit)
    {
        using Register state = Register.Occupied(ModeGroups.Spins(2), [0, 1]);
        double[] levels = state.LowestEnergies(Hamiltonian.Hubbard(SiteGrid.Chain(2), unit, 3 * unit), 4);
        Close.To([-1, 0, 3, 4], levels.Select(level => level / unit));
    }

    [Fact]
    public void TheOpenThreeByFourHubbardModelHasItsKnownEnergy()
    {
        using Register state = Register.Occupied(ModeGroups.Spins(12), [.. Enumerable.Range(0, 12)]);
        Close.To(-4.913259209075605, state.ToGroundState(Hamiltonian.Hubbard(SiteGrid.Rectangle(3, 4), 1, 8)), 1e-11);
    }

    [Fact]
    public void ADiagonalTooLongToKeepIsWorkedOutInParts()
    {
        FermionOperator hamiltonian = FermionOperator.Sum(
            Enumerable.Range(0, 25).Select(mode => (mode + 1.0) * FermionOperator.Number(mode))
        );
        using Register state = Register.Occupied(25, [.. Enumerable.Range(0, 10)]);
        using Register.Lease lease = state.Borrow();
        using var space = SolverSpace.Of(lease.Engine, CheckedHamiltonian.Of(hamiltonian, 25), "");
        using var diagonal = new Diagonal(space);
        Assert.Equal((55 / space.Hamiltonian.Unit, 205 / space.Hamiltonian.Unit), diagonal.Range());
    }

    [Fact]
    public void TheBitsAreTheSameOnAnyNumberOfThreads()
    {
        Complex[] Run(int threads)
        {
            using IDisposable settings = new KernelSettings { Threads = threads, Grain = 4 }.Use();
            using Register state = Register.Occupied(8, [0, 1, 2]);
            state.ToGroundState(Ring);
            state.Evolve(Ring + FermionOperator.Number(0), 2);
            return state.Amplitudes(3);
        }

        Assert.Equal(Run(1), Run(3));
    }

    [Fact]
    public void ASearchThatDoesNotFinishSaysSoAndLosesNothing()
    {
        using Register state = Register.Occupied(8, [0, 1, 2, 3]);
        using var stop = new CancellationTokenSource();
        var steps = new List<SolverProgress>();
        Refused.Naming<NotConvergedException>("Allow more steps", () =>
            state.ToGroundState(Ring, maxSteps: 5, progress: Exact.Calling<SolverProgress>(steps.Add))
        );
        Assert.Equal([1, 2, 3, 4, 5], steps.Select(step => step.Products));
        Assert.Equal(steps.OrderByDescending(step => step.Energy), steps);
        Refused.Naming<NotConvergedException>("1E-30", () => state.ToGroundState(Ring, tolerance: 1e-30));
        Assert.Throws<OperationCanceledException>(() =>
            state.ToGroundState(Ring, progress: Exact.Calling<SolverProgress>(_ => stop.Cancel()), cancellationToken: stop.Token)
        );
        Refused.Naming("has 70 levels, but 71", () => state.LowestEnergies(Ring, 71));
        Refused.Naming("is 0", () => state.LowestEnergies(Ring, 0));
        Refused.Naming("[0^ 5]", () => state.ToGroundState(FermionOperator.Parse("[0^ 5]")));
        Assert.Equal(1, state.Amplitude([0, 1, 2, 3]));

        using Register large = Register.Occupied(26, [.. Enumerable.Range(0, 13)]);
        Refused.Naming<InsufficientMemoryException>("1000003 more states", () => large.LowestEnergies(Ring, 1_000_000));
    }

    private static void Check(Register state, FermionOperator hamiltonian, double[] expected)
    {
        int count = Math.Min(7, expected.Length);
        EnergyLevel[] levels = state.LowestLevels(hamiltonian, count);
        Close.To(expected[..count], levels.Select(level => level.Energy), 1e-10);
        Assert.All(levels, level => Assert.InRange(level.Residual, 0, 1e-8));

        double energy = state.ToGroundState(hamiltonian);
        Complex[] vector = state.ToStateVector();
        Close.To(expected[0], energy, 1e-10);
        Close.To(1, state.Norm());
        Close.To([.. vector.Select(amplitude => energy * amplitude)], Kronecker.Of(hamiltonian, state.Modes).Times(vector), 1e-8);
    }
}
