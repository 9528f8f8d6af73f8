using QlgGates.Circuits;
using QlgGates.Machine;
using QlgGates.Planning;

namespace QlgGates.Simulation.Engines;

// Gates, which act on each orbital alone.
internal sealed partial class SlaterEngine
{
    private const double InteractionTolerance = 1e-12;

    public override void Require(Plan plan)
    {
        base.Require(plan);

        // The fused operations decide, so that interactions which cancel are allowed. The message names a gate as it was written.
        if (!plan.Derived(0, static (plan, _) => plan.Operations.All(IsFree)))
        {
            PlacedGate gate = plan.Gates.FirstOrDefault(placed => !IsFree(Operation.Of(placed))) ?? plan.Gates[0];
            throw new NotSupportedException(
                $"{gate} makes particles interact, which the Slater backend cannot follow. "
                    + "Use a circuit without interaction, or the Sector or Sparse backend."
            );
        }
    }

    public override void Advance(Plan plan, int times)
    {
        for (int i = 0; i < times && Particles > 0; i++)
        {
            foreach (Operation operation in plan.Operations)
            {
                if (operation.IsOnOneMode)
                {
                    VectorLoops.Combine(Row(operation.Low), operation.Filled, Row(operation.Low));
                }
                else
                {
                    VectorLoops.Mix(Row(operation.Low), Row(operation.High), operation.Hop);
                }
            }
        }
    }

    private static bool IsFree(Operation operation)
    {
        Mixer hop = operation.Hop;
        return operation.Signs != SignRule.Qubit
            && ((operation.Matrix[0, 0] * operation.Filled) - ((hop.A * hop.D) - (hop.B * hop.C))).Magnitude
                <= InteractionTolerance;
    }
}
