using System.Globalization;

namespace QlgGates.Algebra;

/// <summary>One ladder operator: a† or a on a mode.</summary>
/// <remarks>It is immutable, so threads may share it.</remarks>
/// <param name="Mode">The mode, counted from 0.</param>
/// <param name="Creates">True for a†, false for a.</param>
public readonly record struct Ladder(int Mode, bool Creates)
{
    /// <summary>OpenFermion's form: <c>3^</c> for a†₃ and <c>3</c> for a₃.</summary>
    public override string ToString() => Mode.ToString(CultureInfo.InvariantCulture) + (Creates ? "^" : "");
}
