using QlgGates.Algebra;
using QlgGates.Simulation.Engines;

namespace QlgGates.Simulation;

// What the library's own observables need of operators.
public sealed partial class Register
{
    /// <summary>The mean of each of the operator's terms, coefficient included.</summary>
    internal Complex[] TermMeans(FermionOperator operation) =>
        Read(engine =>
            engine is IOperandEngine operands
                ? operands.TermMeans(operation.RequireWithin(Modes))
                : [.. operation.Terms.Select(TermMean)]
        );

    private Complex TermMean(Term<Ladder> term) => Expectation(FermionOperator.Product(term.Coefficient, term.Factors.AsSpan()));
}
