using QlgGates.Algebra;
using QlgGates.Simulation.Engines;

namespace QlgGates.Simulation;

// What the library's own observables need of operators.
public sealed partial class Register
{
    /// <summary>The mean of each of the operator's terms, coefficient included.</summary>
    internal Complex[] TermMeans(FermionOperator operation) =>
        Read(engine =>
            engine is IBlockEngine blocks
                ? blocks.TermMeans(operation.RequireWithin(Modes))
                : [.. operation.Terms.Select(term => Expectation(FermionOperator.Product(term.Coefficient, term.Factors.AsSpan())))]
        );
}
