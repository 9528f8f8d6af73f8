using MathNet.Numerics.LinearAlgebra;
using QlgGates.Formats;

namespace QlgGates.Tests.Formats;

public class SynthesisTests
{
    private const double Eighth = Math.PI / 4;

    [Theory]
    [InlineData(0, 0, 0, 0)]
    [InlineData(2 * Eighth, 0, 4 * Eighth, 0)]
    [InlineData(Eighth, 0, 0, 1)]
    [InlineData(2 * Eighth, -Eighth, 0, 1)]
    [InlineData(0, 0, 0.3, 2)]
    [InlineData(Eighth, Eighth, 0, 2)]
    [InlineData(0.2, 0, -0.7, 2)]
    [InlineData(1e-9, 0, 0, 2)]
    [InlineData(Eighth + 1e-11, 0, 0, 2)]
    [InlineData(Eighth, Eighth, Eighth, 3)]
    [InlineData(Eighth, Eighth, 1e-8, 3)]
    [InlineData(0.3, 0.3, -0.3, 3)]
    [InlineData(1e-12, 1e-7, 1e-10, 3)]
    [InlineData(0.1, 0.5, 1.2, 3)]
    public void ATwoQubitUnitaryTakesTheCouplingsOfItsClass(double x, double y, double z, int couplings)
    {
        var random = new Random(1);
        Matrix<Complex> Local() => Exact(random.Unitary(2)).KroneckerProduct(Exact(random.Unitary(2)));
        Matrix<Complex> Turn(Gate pauli, double angle) =>
            (Math.Cos(angle) * One(4)) + (new Complex(0, Math.Sin(angle)) * pauli.ToMatrix().KroneckerProduct(pauli.ToMatrix()));
        for (int trial = 0; trial < 10; trial++)
        {
            Matrix<Complex> unitary = Local() * Turn(Gate.X, x) * Turn(Gate.Y, y) * Turn(Gate.Z, z) * Local();
            Assert.Equal(couplings, Couplings(new Circuit(2).Add(Gate.Unitary(unitary), random.Modes(2, 2))));
        }
    }

    [Fact]
    public void EveryTwoQubitPermutationAndRandomUnitaryTakesAtMostThree()
    {
        var random = new Random(2);
        for (int trial = 0; trial < 200; trial++)
        {
            Matrix<Complex> unitary = trial % 2 == 0 ? random.Unitary(4) : Permutation(random, 4);
            Assert.InRange(Couplings(new Circuit(3).Add(Gate.Unitary(unitary), random.Modes(3, 2))), 0, 3);
        }
    }

    internal static Matrix<Complex> One(int size) => Matrix<Complex>.Build.DenseIdentity(size);

    internal static Matrix<Complex> Exact(Matrix<Complex> unitary) => unitary.QR().Q;

    internal static Matrix<Complex> Permutation(Random random, int size)
    {
        int[] image = random.Modes(size, size);
        int phases = random.Next(2) == 0 ? 1 : 4;
        return Matrix<Complex>.Build.Dense(size, size, (i, j) => i == image[j] ? Phase.Of(random.Next(phases) * Math.PI / 2) : 0);
    }

    /// <summary>The two-qubit gates of an export, once it is known to equal the circuit up to a phase.</summary>
    private static int Couplings(Circuit circuit) => Couplings(circuit.ToMatrix(), OpenQasm.Export(circuit, QasmVersion.Two));

    internal static int Couplings(Matrix<Complex> expected, QasmProgram program)
    {
        Matrix<Complex> actual = OpenQasm.Import(program.Text).ToMatrix();
        Complex overlap = actual.PointwiseMultiply(expected.Conjugate()).RowSums().Sum();
        Close.To(expected * (overlap / overlap.Magnitude), actual);
        return Couplings(program);
    }

    internal static int Couplings(QasmProgram program) =>
        program.GateCounts.Where(pair => pair.Key[0] == 'c').Sum(pair => pair.Value);
}
