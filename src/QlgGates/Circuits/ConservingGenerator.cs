using QlgGates.Algebra;

namespace QlgGates.Circuits;

/// <summary>The Hermitian matrix diag(0, [[Upper, Coupling], [Coupling*, Lower]], Both) on the modes (α, β).</summary>
internal readonly record struct ConservingGenerator(double Upper, Complex Coupling, double Lower, double Both)
{
    /// <summary>e^(i·angle·H).</summary>
    public ConservingMatrix Exponential(double angle)
    {
        var matrix = new ConservingMatrix(
            GeneratorExponential.OfBlock(Lower, Complex.Conjugate(Coupling), Upper, angle),
            Phase.Of(angle * Both)
        );
        Guard.Finite(matrix.Hop.A + matrix.Hop.B + matrix.Hop.D + matrix.Filled, "zH");
        return matrix;
    }

    public FermionOperator ToOperator()
    {
        Ladder createAlpha = new(0, true),
            alpha = new(0, false),
            createBeta = new(1, true),
            beta = new(1, false);
        var sum = new TermSum<Ladder>(Upper, createBeta, beta);
        sum.Add(Lower, [createAlpha, alpha]);
        sum.Add(Coupling, [createBeta, alpha]);
        sum.Add(Complex.Conjugate(Coupling), [createAlpha, beta]);
        sum.Add(Both - Upper - Lower, [createAlpha, alpha, createBeta, beta]);
        return new FermionOperator(sum);
    }
}
