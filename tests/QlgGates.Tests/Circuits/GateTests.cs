using MathNet.Numerics.LinearAlgebra;

namespace QlgGates.Tests.Circuits;

public class GateTests
{
    private static readonly Complex I = Complex.ImaginaryOne;

    private static readonly Gate[] Generated =
    [
        Gate.Idempotent(0.7 * I, new Complex(0.2, 0.3), 1),
        Gate.Idempotent(0.7 * I, 0.1, 0, negativeRoot: true),
        Gate.TriIdempotent(-1.1 * I, new Complex(0.2, -0.6), 1),
        Gate.TriIdempotent(I, 0.3, 0, negativeRoot: true),
        Gate.Swap(0.4, 1),
        Gate.SqrtSwap(0.4, 1),
        Gate.ASwap(-0.9, 1),
        Gate.SqrtASwap(2, 0),
        Gate.Collide(-0.6, 0.8),
        Gate.Collide(0.6, 0.8, 0.3, 2),
        Gate.NumberNumber(0.5),
        Gate.Tunneling(1.2),
        Gate.FSim(0.3, 0.9),
        Gate.Givens(0.3, -2).Inverse(),
        Gate.FromGenerator(FermionOperator.Parse("2j [0^ 1^] + -2j [1 0] + 0.5 [0^ 0] + 1 []"), 0.3 * I),
    ];

    [Fact]
    public void EachGateIsTheUnitaryExponentialOfItsGenerator() => Assert.All(Generated, gate =>
        {
            Matrix<Complex> matrix = gate.ToMatrix();
            Close.To(Kronecker.Exp(gate.Exponent * gate.Generator.ToMatrix(2, BitOrder.ModeZeroHighest)), matrix);
            Close.To(Kronecker.Identity(2), matrix.ConjugateTranspose() * matrix, 1e-15);
            Close.To(Kronecker.Identity(2), gate.Inverse().ToMatrix() * matrix, 1e-15);
        });

    [Fact]
    public void TheCollideGeneratorIsTriIdempotentAndTheSwapGeneratorIdempotent()
    {
        FermionOperator n = Gate.Collide(0.3, 0.8).Generator,
            h = Gate.Swap(0.8, 1).Generator;
        Assert.True((n * n * n).IsCloseTo(n));
        Assert.False((n * n).IsCloseTo(n));
        Assert.True((h * h).IsCloseTo(h));
    }

    [Fact]
    public void NamedGatesHaveTheirDocumentedMatrices()
    {
        (double s, double c, Complex e) = (Math.Sin(0.3), Math.Cos(0.3), Complex.Exp(0.8 * I));
        Close.To(Block(0, 1, 1, 0, -1), Gate.Swap(0, 1).ToMatrix(), 0);
        Close.To(Block(0, 1, 1, 0, 1), Gate.Swap(0, 0).ToMatrix(), 0);
        Close.To(Block(0, 1 / e, e, 0, -1), Gate.Swap(0.8, 1).ToMatrix(), 1e-15);
        Close.To(Block(0, -1 / e, e, 0, I), Gate.ASwap(0.8, 1).ToMatrix(), 1e-15);
        Close.To(Block((1 + I) / 2, (1 - I) / 2 / e, (1 - I) / 2 * e, (1 + I) / 2, I), Gate.SqrtSwap(0.8, 1).ToMatrix());
        Close.To(
            Block(Math.Sqrt(0.5), -Math.Sqrt(0.5) / e, Math.Sqrt(0.5) * e, Math.Sqrt(0.5), Complex.Sqrt(I)),
            Gate.SqrtASwap(0.8, 1).ToMatrix()
        );
        Close.To(Block(c, -s / e, s * e, c, 1), Gate.Givens(0.3, 0.8).ToMatrix());
        Close.To(Block(c, I * s, I * s, c, 1), Gate.Tunneling(0.3).ToMatrix());
        Close.To(Block(c, -I * s, -I * s, c, 1 / e), Gate.FSim(0.3, 0.8).ToMatrix());
        Close.To(Block(c, I * s / e, I * s * e, c, c + (I * s)), Gate.Collide(-s, 0.8).ToMatrix());
    }

    [Fact]
    public void TheNegativeRootExchangesTheDiagonal()
    {
        Assert.Equal(
            Gate.Idempotent(I, 0.1, 0).ToMatrix()[1, 1],
            Gate.Idempotent(I, 0.1, 0, negativeRoot: true).ToMatrix()[2, 2]
        );
        Assert.Equal(
            Gate.TriIdempotent(I, 0.1, 0).ToMatrix()[1, 1],
            Gate.TriIdempotent(I, 0.1, 0, negativeRoot: true).ToMatrix()[2, 2]
        );
    }

    [Theory]
    [InlineData(0, 3)]
    [InlineData(3, 1)]
    [InlineData(2, 1)]
    public void TheLadderFormIsThePapersOperator(int alpha, int beta)
    {
        Gate gate = Gate.TriIdempotent(-1.1 * I, new Complex(0.2, -0.6), 1);
        Matrix<Complex> m = gate.ToMatrix(),
            a = Kronecker.Annihilator(alpha, 4),
            b = Kronecker.Annihilator(beta, 4);
        Matrix<Complex> na = a.ConjugateTranspose() * a,
            nb = b.ConjugateTranspose() * b;
        Matrix<Complex> expected =
            Kronecker.Identity(4)
            + ((m[1, 1] - 1) * nb)
            + ((m[2, 2] - 1) * na)
            + (m[1, 2] * b.ConjugateTranspose() * a)
            + (m[2, 1] * a.ConjugateTranspose() * b)
            - ((m[1, 1] + m[2, 2] - m[3, 3] - 1) * na * nb);
        Close.To(expected, gate.ToOperator(alpha, beta).ToMatrix(4));
    }

    [Fact]
    public void TheLadderFormOfAnyGateDoesWhatTheGateDoes()
    {
        var random = new Random(4);
        foreach (
            Gate gate in Generated
                .Concat(Generated.Select(g => g.OnQubits()))
                .Concat([Gate.H, Gate.Number(1), Gate.CNOT, Gate.Unitary(random.Unitary(4))])
        )
        {
            int[] modes = random.Modes(5, gate.ModeCount);
            using Register state = Register.RandomSuperposition(5, 1, Backend.Dense);
            Complex[] expected = gate.ToOperator(modes).ToMatrix(5).Times(state.ToStateVector());
            state.Apply(new Circuit(5).Add(gate, modes));
            Close.To(expected, state.ToStateVector());
        }
    }

    [Fact]
    public void BadGatesAreRefusedWithTheValue()
    {
        Refused.Naming("NaN", () => Gate.Givens(double.NaN, 0));
        Refused.Naming("Infinity", () => Gate.Swap(double.PositiveInfinity, 1));
        Refused.Naming("1.5", () => Gate.Collide(1.5, 0));
        Refused.Naming("NaN", () => Gate.Collide(double.NaN, 0));
        Refused.Naming("2", () => Gate.Swap(0, 2));
        Refused.Naming("0.6", () => Gate.Idempotent(I, 0.6, 0));
        Refused.Naming("(0.5+1j)", () => Gate.TriIdempotent(0.5 + I, 0.6, 0));
        Refused.Naming("unitary", () => Gate.Conservative(1, 0, 0, 1, 1.001));
        Refused.Naming("unitary", () => Gate.Conservative(1e200, 1e200, 1e200, -1e200, 1));
        Refused.Naming("128×128", () => Gate.Unitary(Kronecker.Identity(7)));
        Refused.Naming("Hermitian", () => Gate.FromGenerator(FermionOperator.Parse("[0^ 1]"), I));
        Refused.Naming("mode 6", () => Gate.FromGenerator(FermionOperator.Number(6), I));
        Refused.Naming("even", () => Gate.FromGenerator(FermionOperator.Parse("[0^] + [0]"), I));
    }

    private static Matrix<Complex> Block(Complex a, Complex b, Complex c, Complex d, Complex e) =>
        Kronecker.Of(
            new Complex[,]
            {
                { 1, 0, 0, 0 },
                { 0, a, b, 0 },
                { 0, c, d, 0 },
                { 0, 0, 0, e },
            }
        );
}
