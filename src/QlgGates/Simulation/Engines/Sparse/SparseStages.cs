using QlgGates.Circuits;
using QlgGates.Planning;

namespace QlgGates.Simulation.Engines;

/// <summary>Cuts a circuit into stages: layers, permutations, and wide gates that share no mode.</summary>
internal static class SparseStages
{
    private static readonly Memo<Plan, ISparseStage[]> Known = new(plan => Cut(plan.Unrouted));

    public static ISparseStage[] For(Plan plan) => Known[plan];

    private static ISparseStage[] Cut(Plan plan)
    {
        var stages = new List<ISparseStage>();
        SparseWideStage? open = null;
        (PlacedGate, SparseWideGate)? before = null;
        foreach (OperationShape[] layer in plan.Shape.Layers)
        {
            if (layer[0].Kind != OperationKind.Wide)
            {
                stages.Add(
                    layer[0].IsNarrow ? new SparseLayer(plan, layer) : new SparsePermutation(plan.Shape.PermutationOf(layer[0]))
                );
                open = null;
                continue;
            }

            PlacedGate placed = plan.GatesOf(layer[0]).Single();
            var gate = new SparseWideGate(placed, before);
            before = (placed, gate);
            if (open?.TryAdd(gate) != true)
            {
                stages.Add(open = new SparseWideStage(gate));
            }
        }

        return [.. stages];
    }
}
