using MathNet.Numerics.LinearAlgebra;

namespace QlgGates.Tests.Circuits;

public class OrbitalRotationTests
{
    [Fact]
    public void ARotationIsNeighbourGivensGatesWithItsMatrixOnOneParticle()
    {
        var random = new Random(1);
        Matrix<Complex> shift = Matrix<Complex>.Build.Dense(5, 5, (i, j) => i == (j + 2) % 5 ? -1 : 0);
        foreach (Matrix<Complex> unitary in Enumerable.Range(1, 8).Select(size => random.Unitary(size)).Append(shift))
        {
            Circuit circuit = Circuit.OrbitalRotation(unitary);
            Close.To(unitary, circuit.ToSectorMatrix(1));
            Close.To(unitary.Determinant(), circuit.ToSectorMatrix(unitary.RowCount)[0, 0]);
            Assert.All(circuit.Gates, placed =>
                Assert.True(
                    placed.Gate.Name == "Number" || (placed.Gate.Name == "Givens" && placed.Modes[1] == placed.Modes[0] + 1)
                )
            );
        }

        Refused.Naming("unitary", () => Circuit.OrbitalRotation(1.01 * shift));
    }

    [Theory]
    [InlineData(2)]
    [InlineData(13)]
    [InlineData(40)]
    public void ADenseRotationIsAsDeepAsItIsWide(int modes)
    {
        Matrix<Complex> unitary = new Random(modes).Unitary(modes);
        Circuit circuit = Circuit.OrbitalRotation(unitary);
        Close.To(unitary, circuit.ToSectorMatrix(1));
        Assert.InRange(circuit.Depth, 1, modes + 1);
        Assert.Equal(modes * (modes - 1) / 2, circuit.GateCounts()["Givens"]);
    }

    [Theory]
    [InlineData(14)]
    [InlineData(60)]
    public void RoundingNoiseMakesNoGates(int modes)
    {
        var random = new Random(3);
        Matrix<Complex> unitary = NearestUnitary.Of(random.Unitary(modes), 1e-9, "unitary"),
            one = unitary * unitary.ConjugateTranspose(),
            mixed = one * random.Unitary(5).DiagonalStack(Matrix<Complex>.Build.DenseIdentity(modes - 5));
        Assert.Empty(Circuit.OrbitalRotation(one).Gates);
        Assert.Empty(Circuit.OrbitalRotation(one, 1e-9).Gates);
        Assert.Empty(Circuit.PrepareSlater(modes, one.ToColumnArrays()[..5]).Gates);
        Assert.Equal(10, Circuit.OrbitalRotation(mixed).GateCounts()["Givens"]);
        Assert.Equal("Number", Assert.Single(Circuit.PrepareSlater(modes, mixed.ToColumnArrays()[..5]).Gates).Gate.Name);
        Matrix<Complex> slight = new Circuit(modes).Add(Gate.Givens(1e-12, 0), 6, 7).ToSectorMatrix(1);
        Assert.Equal("Givens", Assert.Single(Circuit.OrbitalRotation(one * slight).Gates).Gate.Name);
    }

    [Fact]
    public void EntriesOfEverySizeAreRotatedAndPrepared()
    {
        var random = new Random(4);
        double[] sizes = [1, 1, 1e-7, 1e-14, 1e-160, 1e-310, 1e-323];
        for (int trial = 0; trial < 100; trial++)
        {
            var source = new Circuit(7);
            for (int i = 0; i < 12; i++)
            {
                double theta = random.Next(5) == 0 ? Math.PI / 2 : random.Angle() * sizes[random.Next(sizes.Length)];
                source.Add(Gate.Givens(theta, random.Angle()), random.Modes(7, 2));
            }

            Matrix<Complex> unitary = source.ToSectorMatrix(1);
            Close.To(unitary, Circuit.OrbitalRotation(unitary).ToSectorMatrix(1));
            Complex[][] orbitals = [.. random.Modes(7, 3).Select(mode => unitary.Column(mode).ToArray())];
            orbitals[1][random.Next(7)] += new Complex(5e-324, 5e-324);
            using Register state = Register.Occupied(7, [0, 1, 2]),
                expected = Register.Slater(7, orbitals);
            state.Apply(Circuit.PrepareSlater(7, orbitals));
            Close.To(expected.Amplitudes(3), state.Amplitudes(3));
        }
    }

    [Theory]
    [InlineData(9)]
    [InlineData(3)]
    public void ARoundedUnitaryIsTakenAsTheNearestOne(int digits)
    {
        Matrix<Complex> rounded = new Random(5).Unitary(12).Rounded(digits);
        Refused.Naming("OrbitalRotation(unitary, tolerance)", () => Circuit.OrbitalRotation(rounded));
        Refused.Naming("tolerance 1E-11", () => Circuit.OrbitalRotation(rounded, 1e-11));
        var svd = rounded.Svd();
        Close.To(svd.U * svd.VT, Circuit.OrbitalRotation(rounded, Math.Pow(10, 1 - digits)).ToSectorMatrix(1));
    }

    [Fact]
    public void ADeterminantIsPreparedWithItsPhaseByFewGates()
    {
        var random = new Random(2);
        for (int particles = 0; particles <= 7; particles++)
        {
            Complex[][] orbitals = random.Orbitals(7, particles);
            Circuit circuit = Circuit.PrepareSlater(7, orbitals);
            using Register state = Register.Occupied(7, [.. Enumerable.Range(0, particles)]),
                expected = Register.Slater(7, orbitals);
            state.Apply(circuit);
            Close.To(expected.Amplitudes(particles), state.Amplitudes(particles));
            Assert.Equal(particles * (7 - particles), circuit.GateCounts().GetValueOrDefault("Givens"));
        }
    }
}
