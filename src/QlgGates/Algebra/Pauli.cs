using System.Globalization;

namespace QlgGates.Algebra;

/// <summary>One Pauli matrix on a qubit.</summary>
/// <remarks>It is immutable, so threads may share it.</remarks>
/// <param name="Qubit">The qubit, counted from 0.</param>
/// <param name="Axis">Which of the three matrices.</param>
public readonly record struct Pauli(int Qubit, PauliAxis Axis)
{
    /// <summary>OpenFermion's form, such as <c>X2</c>.</summary>
    public override string ToString() => Axis + Qubit.ToString(CultureInfo.InvariantCulture);
}
