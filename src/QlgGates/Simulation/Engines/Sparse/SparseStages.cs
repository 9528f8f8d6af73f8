using QlgGates.Planning;

namespace QlgGates.Simulation.Engines;

/// <summary>Gates that take one trip over a sparse table.</summary>
internal interface ISparseStage
{
    /// <summary>Adds the image of every entry of the source to the target.</summary>
    void Apply(SparseTable source, SparseTable target);
}

/// <summary>Cuts a circuit into stages: layers, permutations, and wide gates that share no mode.</summary>
internal static class SparseStages
{
    private static readonly Memo<Plan, ISparseStage[]> Known = new(plan => Cut(plan.Unrouted));

    public static ISparseStage[] For(Plan plan) => Known[plan];

    private static ISparseStage[] Cut(Plan plan)
    {
        var stages = new List<ISparseStage>();
        SparseWideStage? open = null;
        foreach (OperationShape[] layer in plan.Shape.Layers)
        {
            if (layer[0].Kind != OperationKind.Wide)
            {
                stages.Add(layer[0].IsNarrow ? new SparseStage(plan, layer) : new SparseStage(plan.Shape.PermutationOf(layer[0])));
                open = null;
            }
            else if (plan.Wide(layer[0]) is var gate && open?.TryAdd(gate) != true)
            {
                stages.Add(open = new SparseWideStage(gate));
            }
        }

        return [.. stages];
    }
}
