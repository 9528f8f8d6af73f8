using MathNet.Numerics.LinearAlgebra;
using QlgGates.Formats;
using static QlgGates.Tests.Formats.SynthesisTests;

namespace QlgGates.Tests.Formats;

public class WideExportTests
{
    [Theory]
    [InlineData(3, 24)]
    [InlineData(4, 120)]
    [InlineData(5, 528)]
    [InlineData(6, 2208)]
    public void AnyUnitaryIsWrittenWhateverItsSingularValues(int qubits, int most)
    {
        var random = new Random(qubits);
        int size = 1 << qubits;
        Matrix<Complex> Nudged(Matrix<Complex> unitary, double by) => Exact(unitary + (by * random.Unitary(size)));
        Matrix<Complex>[] unitaries =
        [
            Exact(random.Unitary(size)),
            Permutation(random, size),
            Nudged(Permutation(random, size), 1e-9),
            Nudged(One(size), 1e-13),
            One(size) - (2.0 / size),
            Matrix<Complex>.Build.Dense(size, size, (i, j) => Phase.Of(Math.Tau * (i * j % size) / size) / Math.Sqrt(size)),
        ];
        Assert.All(unitaries[..(qubits < 6 ? 6 : 2)], unitary => Assert.InRange(OnQubits(unitary), 1, most));
    }

    [Theory]
    [InlineData(3)]
    [InlineData(5)]
    public void StructureSavesGates(int qubits)
    {
        var random = new Random(1);
        int size = 1 << qubits;
        Matrix<Complex>[] Singles(int count) => [.. Enumerable.Range(0, count).Select(_ => Exact(random.Unitary(2)))];
        Assert.Equal(0, OnQubits(Singles(qubits).Aggregate((left, right) => left.KroneckerProduct(right))));
        Assert.Equal(size - 2, OnQubits(One(size - 2).DiagonalStack(Gate.X.ToMatrix())));
        Assert.InRange(OnQubits(One(size - 2).DiagonalStack(random.Unitary(2))), 1, size - 2);
        Assert.InRange(OnQubits(Singles(size / 2).Aggregate((upper, lower) => upper.DiagonalStack(lower))), 1, 2 * size);
    }

    [Theory]
    [InlineData(3, 6, 14)]
    [InlineData(4, 12, 64)]
    [InlineData(5, 20, 264)]
    [InlineData(6, 30, 1098)]
    public void FermionicGatesTakeTheirSignsFromAnyOrderAndDistance(int modes, int ifFree, int most)
    {
        var random = new Random(modes);
        FermionOperator OverPairs(Func<int, int, FermionOperator> term) =>
            FermionOperator.Sum(random.Complexes(modes * modes).Select((weight, i) => weight * term(i / modes, i % modes)));
        FermionOperator hops = OverPairs((p, q) => FermionOperator.Create(p) * FermionOperator.Annihilate(q)),
            pairing = OverPairs((p, q) => FermionOperator.Create(p) * FermionOperator.Create(q)),
            densities = 4 * OverPairs((p, q) => FermionOperator.Number(p) * FermionOperator.Number(q));
        Assert.InRange(Scattered(hops, modes, random), 1, ifFree);
        Assert.InRange(Scattered(densities, modes, random), 1, modes * (modes - 1));
        Assert.InRange(Scattered(hops + pairing + densities, modes, random), 1, most);
    }

    [Theory]
    [InlineData("0.3j [0^ 1^ 3 2]", 4, 14)]
    [InlineData("(1.1+2j) [0^ 2^ 3 1]", 4, 14)]
    [InlineData("0.3j [0^ 1^ 2^ 5 4 3]", 6, 42)]
    [InlineData("0.7 [0^ 4 2^ 2]", 5, 12)]
    public void AnExcitationTakesTensOfGates(string term, int modes, int most) =>
        Assert.InRange(Scattered(FermionOperator.Parse(term), modes, new Random(1)), 1, most);

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void BothVersionsWriteACircuitOfWideGatesAndPermutations(bool shallow)
    {
        var random = new Random(7);
        for (int trial = 0; trial < 6; trial++)
        {
            Circuit circuit = random
                .Circuit(6, 2)
                .Add(Gate.DoubleExcitation(2 * random.Angle()), random.Modes(6, 4))
                .Permute(random.Modes(6, 6))
                .Add(Gate.Fermionic(random.Circuit(3, 4).ToMatrix()), random.Modes(6, 3))
                .Add(Gate.DoubleExcitation(0.3).OnQubits().Inverse(), random.Modes(6, 4))
                .Add(Gate.Unitary(Exact(random.Unitary(8))), random.Modes(6, 3));
            QasmProgram two = OpenQasm.Export(circuit, QasmVersion.Two, shallow: shallow, times: 2),
                three = OpenQasm.Export(circuit, QasmVersion.Three, shallow: shallow, times: 2);
            Couplings(circuit.Then(circuit).ToMatrix(), two);
            Assert.Equal(two.Text.Split('\n')[3..], three.Text.Split('\n')[3..]);
        }
    }

    [Theory]
    [InlineData(0.3)]
    [InlineData(Math.PI / 2)]
    [InlineData(2.9)]
    public void ADoubleExcitationNeedsNoStringBetweenItsPairs(double theta) =>
        Assert.InRange(Couplings(OpenQasm.Export(new Circuit(100).Add(Gate.DoubleExcitation(theta), 98, 99, 1, 0))), 1, 14);

    private static int OnQubits(Matrix<Complex> unitary)
    {
        int qubits = int.Log2(unitary.RowCount);
        return Couplings(unitary, Export(Gate.Unitary(unitary), [.. Enumerable.Range(0, qubits).Reverse()], qubits));
    }

    /// <summary>
    /// Holds exp(i(term + h.c.)) on scattered modes to the ladder operators' own matrices, and counts its gates on neighbours.
    /// </summary>
    private static int Scattered(FermionOperator term, int modes, Random random)
    {
        FermionOperator generator = term + term.Adjoint();
        Gate gate = Gate.FromGenerator(generator, Complex.ImaginaryOne);
        for (int trial = 0; trial < (modes < 5 ? 3 : 1); trial++)
        {
            int[] places = random.Modes(7, modes);
            Matrix<Complex> placed = Matrix<Complex>.Build.DenseOfMatrix(generator.Relabelled(places).ToMatrix(7));
            var levels = placed.Evd(Symmetricity.Hermitian);
            Matrix<Complex> turned = levels.EigenVectors.MapIndexed((_, j, x) => x * Phase.Of(levels.EigenValues[j].Real));
            Couplings(turned * levels.EigenVectors.ConjugateTranspose(), Export(gate, places, 7));
        }

        return Couplings(Export(gate, [.. Enumerable.Range(0, modes)], modes));
    }

    private static QasmProgram Export(Gate gate, int[] modes, int width) =>
        OpenQasm.Export(new Circuit(width).Add(gate, modes), QasmVersion.Two);
}
