using QlgGates.Machine;

namespace QlgGates.Tests.Kernels;

/// <summary>Every kernel against the plain twin, with work cut so finely that small states reach every edge.</summary>
[Trait("Category", "Kernels")]
public class KernelTests
{
    public static TheoryData<int, string> Paths
    {
        get
        {
            var paths = new TheoryData<int, string>();
            foreach (string strategy in Enum.GetNames<Strategy>())
            {
                paths.Add(128, strategy);
                paths.Add(256, strategy);
                paths.Add(512, strategy);
            }

            return paths;
        }
    }

    [Theory]
    [MemberData(nameof(Paths))]
    public void EverySmallSectorMatchesThePlainTwin(int bits, string strategy)
    {
        var random = new Random(bits);
        for (int modes = 1; modes <= 10; modes++)
        {
            for (int particles = 0; particles <= modes; particles++)
            {
                using IDisposable settings = Settings(bits, strategy, random);
                Check(Register.Random(modes, particles, modes, Backend.Sector), random.Circuit(modes, 8), random.Next(1, 4));
            }
        }
    }

    [Theory]
    [MemberData(nameof(Paths))]
    public void LongRunsAndNearlyFullSectorsMatchThePlainTwin(int bits, string strategy)
    {
        var random = new Random(bits + 1);
        foreach ((int modes, int particles) in ((int, int)[])[(131, 1), (35, 2), (20, 3), (15, 4), (34, 32), (67, 66)])
        {
            using IDisposable settings = Settings(bits, strategy, random);
            Check(Register.Random(modes, particles, 1, Backend.Sector), random.Circuit(modes, 8), 2);
        }
    }

    [Theory]
    [MemberData(nameof(Paths))]
    public void DenseMatchesThePlainTwinForAnyGate(int bits, string strategy)
    {
        var random = new Random(bits + 2);
        for (int i = 0; i < 30; i++)
        {
            int modes = 1 + (i % 10);
            using IDisposable settings = Settings(bits, strategy, random);
            Check(
                Register.RandomSuperposition(modes, i, Backend.Dense),
                random.Circuit(modes, 14, anyGate: i >= 10),
                random.Next(1, 3)
            );
        }
    }

    [Theory]
    [MemberData(nameof(Paths))]
    public void ThePlannedDiracStepEqualsItsGatesOneByOne(int bits, string strategy)
    {
        var random = new Random(bits + 3);
        foreach (int sites in (int[])[1, 2, 3, 4, 7, 10])
        {
            foreach (Statistics statistics in Enum.GetValues<Statistics>())
            {
                using IDisposable settings = Settings(bits, strategy, random);
                Circuit step = new DiracLattice(
                    sites,
                    SiteField.From(_ => random.Angle()),
                    1.2,
                    0.3,
                    statistics: statistics
                ).Step();
                Check(Register.Random(2 * sites, Math.Min(sites, random.Next(2, 4)), 1, Backend.Sector), step, random.Next(1, 7));
            }
        }
    }

    [Theory]
    [MemberData(nameof(Paths))]
    public void WideGatesAndPermutationsMatchThePlainTwin(int bits, string strategy)
    {
        var random = new Random(bits + strategy.Length);
        for (int modes = 3; modes <= 9; modes++)
        {
            using IDisposable settings = Settings(bits, strategy, random);
            Check(Register.RandomSuperposition(modes, 1, Backend.Sector), random.WideCircuit(modes, 5), random.Next(1, 3));
            Check(Register.RandomSuperposition(modes, 2, Backend.Sparse), random.WideCircuit(modes, 5), 1);
            Check(Register.RandomSuperposition(modes, 3, Backend.Dense), random.WideCircuit(modes, 5, anyGate: true), 1);
        }

        foreach ((int modes, int particles) in ((int, int)[])[(70, 1), (20, 3), (24, 22)])
        {
            using IDisposable settings = Settings(bits, strategy, random);
            Check(Register.Random(modes, particles, 1, Backend.Sector), random.WideCircuit(modes, 5), 1);
        }
    }

    [Theory]
    [InlineData(Backend.Sector)]
    [InlineData(Backend.Sparse)]
    public void SignsHoldOnBothSidesOfEveryWordSize(Backend backend)
    {
        var random = new Random(6);
        int[] edges = [0, 31, 32, 33, 63, 64, 65, 127, 128, 129];
        Circuit circuit = new Circuit(130).Add(random.Circuit(edges.Length, 25), edges);
        Check(Register.Occupied(130, [31, 64, 128], backend), circuit, 1);
        Check(Register.Occupied(130, [.. Enumerable.Range(0, 130).Except([32, 127])], backend), circuit, 1);
    }

    [Fact]
    public void SparseMatchesThePlainTwin()
    {
        var random = new Random(7);
        for (int i = 0; i < 60; i++)
        {
            int modes = 1 + (i % 8);
            Check(Register.RandomSuperposition(modes, i, Backend.Sparse), random.Circuit(modes, 10), random.Next(4));
        }
    }

    [Fact]
    public void ALongRunOfWideWindowsMatchesSweeps()
    {
        // Forty steps are a full batch and a remainder, and a balanced gate shrinks a window's factors fastest.
        Circuit step = new DiracLattice(150, Math.PI / 4).Step();
        using Register windows = Register.Random(300, 2, 1),
            sweeps = windows.Clone();
        foreach ((Register state, Strategy strategy) in new[] { (windows, Strategy.Windows), (sweeps, Strategy.Sweeps) })
        {
            using IDisposable settings = new KernelSettings { Strategy = strategy }.Use();
            state.Apply(step, 40);
        }

        Close.To(sweeps.Amplitudes(2), windows.Amplitudes(2), 1e-14);
    }

    [Fact]
    public void ADeepCircuitInOneWindowDoesNotUnderflow()
    {
        var circuit = new Circuit(8);
        for (int i = 0; i < 4000; i++)
        {
            circuit.Add(Gate.Givens(Math.PI / 4, i), 2 + (i % 2), 3 + (i % 2));
        }

        using IDisposable settings = new KernelSettings { Strategy = Strategy.Windows }.Use();
        Check(Register.Random(8, 2, 1), circuit, 1);
    }

    [Theory]
    [InlineData("Sweeps")]
    [InlineData("Windows")]
    public void TheNormHoldsOverTenThousandSteps(string strategy)
    {
        using IDisposable settings = new KernelSettings { Strategy = Enum.Parse<Strategy>(strategy) }.Use();
        using Register state = Register.Random(24, 3, 1);
        state.Apply(new DiracLattice(12, 0.4).Step(), 10_000);
        Close.To(1, state.Norm(), 1e-11);
    }

    [Fact]
    public void TailsThatUnderflowBecomeZeroAndNotSubnormal()
    {
        using Register state = Register.Occupied(4096, [2048]);
        state.Apply(new DiracLattice(2048, 1.2).Step(), 900);
        double[] parts = [.. state.Amplitudes(1).SelectMany(amplitude => new[] { amplitude.Real, amplitude.Imaginary })];
        Assert.DoesNotContain(parts, double.IsSubnormal);
        Assert.Contains(parts, part => Math.Abs(part) is > 0 and < 1e-240);
    }

    [Theory]
    [InlineData(Backend.Sector, 2)]
    [InlineData(Backend.Sector, 1)]
    [InlineData(Backend.Dense, 2)]
    public void ASmallStateAllocatesNothingPerStep(Backend backend, int particles)
    {
        Circuit step = new DiracLattice(5, 0.4).Step();
        using Register state = Register.Random(10, particles, 1, backend);
        state.Apply(step, 2);
        long before = GC.GetAllocatedBytesForCurrentThread();
        state.Apply(step, 2000);
        for (int i = 0; i < 2000; i++)
        {
            state.Apply(step);
        }

        // Under a byte a step: the runtime allocates a little, once, as it recompiles hot code.
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 2000);
    }

    [Fact]
    public void OneHoleInThousandsOfModesNeedsNoDeepRecursion()
    {
        using Register state = Register.Occupied(20_000, [.. Enumerable.Range(1, 19_999)], Backend.Sector);
        state.Apply(new DiracLattice(10_000, 0).Step());
        Close.To(0, state.Occupations()[2]);
        Close.To(19_999, state.Occupations().Sum(), 1e-9);
    }

    [Theory]
    [InlineData(Backend.Sector, 120, 3)]
    [InlineData(Backend.Sector, 20, 10)]
    [InlineData(Backend.Dense, 18, 9)]
    public void ResultsAreTheSameBitsOnAnyNumberOfThreads(Backend backend, int modes, int particles)
    {
        (Complex[], double[], double, int[][]) Run(int threads)
        {
            using IDisposable limit = Parallelism.Limit(threads);
            using Register state = Register.Random(modes, particles, 8, backend);
            state.Apply(new DiracLattice(modes / 2, 0.4).Step(), 9);
            state.Apply(new Random(8).Circuit(modes, 6));
            return (state.Amplitudes(particles), state.Occupations(), state.Norm(), state.Sample(20, seed: 1));
        }

        (Complex[] amplitudes, double[] occupations, double norm, int[][] samples) = Run(1);
        foreach (int threads in (int[])[2, 7])
        {
            (Complex[] Amplitudes, double[] Occupations, double Norm, int[][] Samples) other = Run(threads);
            Assert.True(amplitudes.AsSpan().SequenceEqual(other.Amplitudes));
            Assert.Equal(occupations, other.Occupations);
            Assert.Equal(norm, other.Norm);
            Assert.Equal(samples, other.Samples);
        }
    }

    internal static IDisposable Settings(int bits, string strategy, Random random) =>
        new KernelSettings
        {
            VectorBits = bits,
            Strategy = Enum.Parse<Strategy>(strategy),
            Threads = 2,
            Grain = 1 << random.Next(6),
            WindowModes = random.Next(2, 9),
            ChainedRows = 1 << random.Next(9),
            TileSize = 1 << random.Next(11),
        }.Use();

    private static void Check(Register state, Circuit circuit, int times)
    {
        using (state)
        {
            PlainState expected = new PlainState(state).Apply(circuit, times);
            state.Apply(circuit, times);
            Close.To(expected, state);

            double[] occupations = new double[state.Modes];
            foreach ((int[] occupied, Complex amplitude) in state.NonzeroAmplitudes())
            {
                Array.ForEach(occupied, mode => occupations[mode] += amplitude.Magnitude * amplitude.Magnitude);
            }

            Close.To(occupations, state.Occupations());
        }
    }
}
