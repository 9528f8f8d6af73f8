using System.Runtime.CompilerServices;

namespace QlgGates.Planning;

/// <summary>Groups operations by what may be reordered.</summary>
internal static class Layering
{
    /// <summary>
    /// Cuts the list wherever fermionic operations give way to qubit ones or back, and round each that is not narrow.
    /// Inside a part, any two operations on disjoint modes commute.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static List<ArraySegment<OperationShape>> CommutingParts(ArraySegment<OperationShape> operations)
    {
        var parts = new List<ArraySegment<OperationShape>>();
        (int start, SignRule signs) = (0, SignRule.Neutral);
        for (int i = 0; i < operations.Count; i++)
        {
            OperationShape next = operations[i];
            bool clashes = signs != SignRule.Neutral && next.Signs != SignRule.Neutral && next.Signs != signs;
            if (i > start && (clashes || !next.IsNarrow || !operations[start].IsNarrow))
            {
                parts.Add(operations[start..i]);
                (start, signs) = (i, SignRule.Neutral);
            }

            signs = next.Signs == SignRule.Neutral ? signs : next.Signs;
        }

        parts.Add(operations[start..]);
        return parts;
    }

    /// <summary>Layers of commuting operations on disjoint modes, with each operation as early as it can go.</summary>
    /// <remarks>Each layer is in the order of its modes.</remarks>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static OperationShape[][] Of(int modes, ArraySegment<OperationShape> operations)
    {
        var firstFree = new ModeTable(modes, operations.Count);
        var sizes = new List<int>();
        int[] layerOf = HugePages.Array<int>(operations.Count);
        int placed = 0;
        foreach (ArraySegment<OperationShape> part in CommutingParts(operations))
        {
            int first = sizes.Count;
            foreach (OperationShape operation in part.AsSpan())
            {
                int layer = layerOf[placed++] = Math.Max(first, Math.Max(firstFree[operation.Low], firstFree[operation.High]));
                if (layer == sizes.Count)
                {
                    sizes.Add(0);
                }

                sizes[layer]++;
                firstFree[operation.Low] = layer + 1;
                firstFree[operation.High] = layer + 1;
            }
        }

        OperationShape[][] layers = [.. sizes.Select(size => HugePages.Array<OperationShape>(size))];
        for (int i = operations.Count - 1; i >= 0; i--)
        {
            layers[layerOf[i]][--sizes[layerOf[i]]] = operations[i];
        }

        Array.ForEach(layers, SortByMode);
        return layers;
    }

    /// <summary>A long layer is nearly always in order already, but for the gate that closes the ring.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void SortByMode(OperationShape[] layer)
    {
        int ordered = 1;
        while (ordered < layer.Length && layer[ordered - 1].Low < layer[ordered].Low)
        {
            ordered++;
        }

        if (ordered == layer.Length - 1 && layer[^1].Low < layer[0].Low)
        {
            OperationShape seam = layer[^1];
            Array.Copy(layer, 0, layer, 1, ordered);
            layer[0] = seam;
        }
        else if (ordered < layer.Length)
        {
            Array.Sort(Array.ConvertAll(layer, operation => operation.Low), layer);
        }
    }
}
