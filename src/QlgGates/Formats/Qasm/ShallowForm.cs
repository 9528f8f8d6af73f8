using MathNet.Numerics.LinearAlgebra;
using QlgGates.Circuits;
using QlgGates.Planning;

namespace QlgGates.Formats;

/// <summary>The planner's form of a circuit, up to a global phase. Nothing else in an export knows the planner.</summary>
internal static class ShallowForm
{
    public static IEnumerable<GateUse> Of(Circuit circuit) => Plan.For(circuit).Operations.Select(Use);

    private static GateUse Use(Operation operation) =>
        operation.IsOnOneMode
            ? GateUse.Of(Matrix<Complex>.Build.Dense(2, 2, (i, j) => operation.Matrix[2 * i, 2 * j]), [operation.Low], false)
            : GateUse.Of(
                Matrix<Complex>.Build.Dense(4, 4, (i, j) => operation.Matrix[i, j]),
                [operation.Low, operation.High],
                operation.Signs == SignRule.Fermionic
            );
}
