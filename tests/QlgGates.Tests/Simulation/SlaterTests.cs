namespace QlgGates.Tests.Simulation;

public class SlaterTests
{
    private static readonly double[] Sizes = [1, 1, 1, 1, 0, 0, 1e-8, 1e-17, 1e-155, 1e-163, 1e-308, 1e-315, 1e-322, 1e-323];

    [Fact]
    public void ItMatchesTheSectorWithTailsOfEverySize()
    {
        var random = new Random(1);
        for (int trial = 0; trial < 600; trial++)
        {
            int modes = random.Next(2, 9),
                particles = random.Next(modes + 1);
            using Register slater = Register.Slater(modes, Tailed(random, modes, particles), Backend.Slater),
                other = Register.Slater(modes, Tailed(random, modes, particles), Backend.Slater),
                sector = slater.ToBackend(Backend.Sector),
                otherSector = other.ToBackend(Backend.Sector);
            Close.To(sector.Overlap(otherSector), slater.Overlap(other));
            Close.To(sector.Overlap(otherSector), slater.Overlap(otherSector));
            if (trial % 20 == 0)
            {
                Circuit circuit = random.FreeCircuit(modes, 10);
                slater.Apply(circuit, 100);
                sector.Apply(circuit, 100);
            }

            for (int round = 0; round < 4 && sector.Norm() > 1e-3; round++)
            {
                AssertSame(sector, slater, random);
                FermionOperator product = Product(random, modes, random.Next(1, 5));
                slater.Apply(product);
                sector.Apply(product);
                Close.To(sector.ToStateVector(), slater.ToStateVector(), 1e-11);
                Close.To(sector.Norm(), slater.Norm(), 1e-11);
            }
        }
    }

    [Fact]
    public void HundredsOfMeasurementsBetweenGatesFollowTheSector()
    {
        var random = new Random(2);
        using Register slater = Register.Slater(8, Tailed(random, 8, 4), Backend.Slater),
            sector = slater.ToBackend(Backend.Sector);
        for (int round = 0; round < 400; round++)
        {
            int[] measured = random.Modes(8, random.Next(1, round % 10 == 0 ? 9 : 4)),
                found = slater.Measure(measured, round);
            foreach (int mode in measured)
            {
                sector.Apply(found.Contains(mode) ? FermionOperator.Number(mode) : 1.0 - FermionOperator.Number(mode));
            }

            sector.Normalize();
            Close.To(sector.Amplitudes(4), slater.Amplitudes(4), 1e-10);
            Close.To(sector.Occupations(), slater.Occupations(), 1e-10);
            Circuit circuit = random.FreeCircuit(8, 6);
            slater.Apply(circuit);
            sector.Apply(circuit);
        }
    }

    [Fact]
    public void TheSmallestTailLeavesAnAmplitudeAlone()
    {
        using Register state = Register.Slater(
            3,
            [
                [1, 0, 0],
                [0, 1, new Complex(5e-324, 5e-324)],
                [0, 0, 1],
            ],
            Backend.Slater
        );
        state.Apply(FermionOperator.Number(2));
        Close.To(1, state.Amplitude([0, 1, 2]));
    }

    [Fact]
    public void TheTailsOfFarPacketsLeaveAProjectionAlone()
    {
        var lattice = new DiracLattice(400, 0.4);
        Complex[][] packets = [.. ((int[])[213, 173, 10]).Select(centre => lattice.Packet(centre, 3, 0.5, Spin.Up))];
        using Register state = Register.Slater(800, packets, Backend.Slater);
        state.Apply(FermionOperator.Number(20));
        Close.To(1 / (3 * Math.Sqrt(Math.Tau)), Math.Pow(state.Norm(), 2), 1e-9);
    }

    [Fact]
    public void ANearlyFilledModeKeepsItsSmallHole()
    {
        using Register state = Register.Slater(
            3,
            [
                [1, 3e-20, 4e-20],
            ],
            Backend.Slater
        );
        state.Apply(FermionOperator.Create(0));
        Close.To(5, 1e20 * state.Normalize());
        Close.To(0.8, state.Amplitude([0, 2]));
        state.Apply(FermionOperator.Create(0));
        Assert.Equal(0, state.Norm());
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void AnOutcomeLessLikelyThanAnyDoubleIsMeasured(bool everyMode)
    {
        const int Particles = 360,
            Modes = 8 * Particles;
        using Register state = Register.Slater(Modes, Blocks(Modes, Enumerable.Repeat(8, Particles)), Backend.Slater);
        int[] sample = state.Sample(1, seed: 5)[0];
        Assert.Equal(Enumerable.Range(0, Particles), sample.Select(mode => mode / 8));
        Assert.Equal(sample, state.Measure(everyMode ? [.. Enumerable.Range(0, Modes)] : sample, seed: 5));
        Close.To(1, state.Norm());
        Close.To(1, state.Amplitude(sample));
    }

    [Fact]
    public void TheMeanOfManyHolesIsOneDeterminant()
    {
        static Complex[] Wave(int k) =>
            [.. Enumerable.Range(0, 60).Select(x => Complex.FromPolarCoordinates(1, Math.Tau * k * x / 60))];
        using Register state = Register.Slater(60, [Wave(0), Wave(1), Wave(2)], Backend.Slater);
        string holes = string.Join(' ', Enumerable.Range(0, 21).Select(mode => $"{mode} {mode}^"));
        Close.To(0.138372883763309, state.Expectation(FermionOperator.Parse($"[{holes}]")));
        string repeated = string.Join(' ', Enumerable.Repeat(holes, 2000));
        Close.To(0.138372883763309, state.Expectation(FermionOperator.Parse($"[{repeated}]")));
    }

    [Fact]
    public void FewAmplitudesOfManyParticlesAreListedWithoutSearchingTheSector()
    {
        Complex[][] orbitals = Blocks(70, Enumerable.Range(0, 60).Select(i => i < 10 ? 2 : 1));
        using Register state = Register.Slater(70, orbitals, Backend.Slater);
        Complex[] amplitudes = [.. state.NonzeroAmplitudes().Select(entry => entry.Amplitude)];
        Close.To([.. Enumerable.Repeat<Complex>(1.0 / 32, 1024)], amplitudes);
    }

    [Theory]
    [InlineData(1e-310)]
    [InlineData(1e-170)]
    [InlineData(1e200)]
    public void ADeterminantOfAnyNormIsRecognised(double norm)
    {
        using Register unit = Register.Slater(6, new Random(3).Orbitals(6, 3)),
            scaled = Register.FromAmplitudes(6, 3, [.. unit.Amplitudes(3).Select(amplitude => norm * amplitude)], Backend.Slater);
        Close.To(unit.Amplitudes(3), [.. scaled.Amplitudes(3).Select(amplitude => amplitude / norm)], 1e-11);
    }

    [Fact]
    public void AStateThatLacksOneSmallAmplitudeIsNoDeterminant() =>
        Refused.Naming<NotSupportedException>("off by 1E-06", () =>
            Register.Superposition(4, [([0, 1], 1), ([2, 1], 1e-3), ([0, 3], 1e-3)], Backend.Slater)
        );

    private static void AssertSame(Register sector, Register slater, Random random)
    {
        int modes = sector.Modes;
        Close.To(sector.OneBodyDensity(), slater.OneBodyDensity(), 1e-11);
        Close.To(sector.PairCorrelations().Enumerate(), slater.PairCorrelations().Enumerate(), 1e-11);
        FermionOperator sum = random.Operator(modes, 6, longest: 6) + Product(random, modes, 2 * random.Next(1, 8));
        Close.To(sector.Expectation(sum), slater.Expectation(sum), 1e-11);
        int[] region = random.Modes(modes, random.Next(modes + 1));
        using Register rounded = Register.FromStateVector([.. sector.ToStateVector().Select(x => x.Magnitude < 1e-20 ? 0 : x)]);
        Close.To(rounded.Entropy(region), slater.Entropy(region), 1e-9);
        foreach (int[] sample in slater.Sample(3, random.Next()))
        {
            Assert.InRange(sector.Amplitude(sample).Magnitude / sector.Norm(), 1e-6, 1 + 1e-11);
            Close.To(sector.Amplitude(sample), slater.Amplitude(sample), 1e-11);
        }

        using Register back = sector.ToBackend(Backend.Slater);
        Close.To(sector.ToStateVector(), back.ToStateVector(), 1e-11);
    }

    /// <summary>A product whose factors alternate on each mode, so that it does not vanish by itself.</summary>
    private static FermionOperator Product(Random random, int modes, int length)
    {
        bool[] creates = [.. Enumerable.Range(0, modes).Select(_ => random.Next(2) == 0)];
        int[] drawn = [.. Enumerable.Range(0, length).Select(_ => random.Next(modes))];
        return FermionOperator.Product(
            Complex.FromPolarCoordinates(1, random.Angle()),
            [.. drawn.Select(mode => new Ladder(mode, creates[mode] ^= true))]
        );
    }

    /// <summary>Independent orbitals, each with a mode of its own and entries of any size elsewhere.</summary>
    private static Complex[][] Tailed(Random random, int modes, int particles)
    {
        int least = random.Next(2) * random.Next(Sizes.Length);
        Complex[] Orbital(int own) =>
            [.. random.Complexes(modes).Select((x, mode) => mode == own ? 2 + x : x * Sizes[random.Next(least, Sizes.Length)])];
        return [.. random.Modes(modes, particles).Select(Orbital)];
    }

    /// <summary>Orbitals that are uniform on consecutive blocks of modes.</summary>
    private static Complex[][] Blocks(int modes, IEnumerable<int> widths)
    {
        int start = 0;
        return
        [
            .. widths.Select(width =>
            {
                var orbital = new Complex[modes];
                orbital.AsSpan(start, width).Fill(1);
                start += width;
                return orbital;
            }),
        ];
    }
}
