using System.Collections.Immutable;

namespace QlgGates.Algebra;

/// <summary>One term of an operator: a number times a product of factors.</summary>
/// <remarks>It is immutable, so threads may share it.</remarks>
/// <typeparam name="TFactor"><see cref="Ladder"/> or <see cref="Pauli"/>.</typeparam>
public sealed class Term<TFactor>
{
    internal Term(Complex coefficient, ImmutableArray<TFactor> factors) => (Coefficient, Factors) = (coefficient, factors);

    /// <summary>The number in front. Never zero.</summary>
    public Complex Coefficient { get; }

    /// <summary>The factors from left to right, so the last acts first. Empty for the identity.</summary>
    public ImmutableArray<TFactor> Factors { get; }

    /// <summary>OpenFermion's form, such as <c>(0.5+1j) [3^ 0]</c>.</summary>
    public override string ToString() => $"{PythonNumber.Format(Coefficient)} [{string.Join(' ', Factors)}]";
}
