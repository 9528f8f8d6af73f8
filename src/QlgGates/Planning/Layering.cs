namespace QlgGates.Planning;

/// <summary>Groups operations by what may be reordered.</summary>
internal static class Layering
{
    /// <summary>
    /// Cuts the list wherever stringed operations give way to bare ones or back. Inside a part, any two operations
    /// on disjoint modes commute.
    /// </summary>
    public static IEnumerable<List<Operation>> CommutingParts(IEnumerable<Operation> operations)
    {
        var part = new List<Operation>();
        SignRule reach = SignRule.Neutral;
        foreach (Operation operation in operations)
        {
            if (reach != SignRule.Neutral && operation.Signs != SignRule.Neutral && operation.Signs != reach)
            {
                yield return part;
                part = [];
            }

            reach = operation.Signs == SignRule.Neutral ? reach : operation.Signs;
            part.Add(operation);
        }

        yield return part;
    }

    /// <summary>Layers of commuting operations on disjoint modes, with each operation as early as it can go.</summary>
    public static List<List<Operation>> Of(IEnumerable<Operation> operations)
    {
        var layers = new List<List<Operation>>();
        foreach (List<Operation> part in CommutingParts(operations))
        {
            int first = layers.Count;
            var firstFree = new Dictionary<int, int>();
            foreach (Operation operation in part)
            {
                int layer = Math.Max(
                    firstFree.GetValueOrDefault(operation.Low, first),
                    firstFree.GetValueOrDefault(operation.High, first)
                );
                if (layer == layers.Count)
                {
                    layers.Add([]);
                }

                layers[layer].Add(operation);
                firstFree[operation.Low] = firstFree[operation.High] = layer + 1;
            }
        }

        return layers;
    }
}
