namespace QlgGates.Circuits;

/// <summary>Any permutation as two layers of SWAPs: a cycle is a turn of a polygon, and a turn is two reflections.</summary>
internal static class Involutions
{
    /// <summary>For the first layer and then the second, each mode's partner, or the mode itself if it has none.</summary>
    public static int[][] Of(IReadOnlyList<int> destinations)
    {
        int[][] layers = [new int[destinations.Count], new int[destinations.Count]];
        bool[] done = new bool[destinations.Count];
        var cycle = new List<int>();
        for (int start = 0; start < done.Length; start++)
        {
            cycle.Clear();
            for (int mode = start; !done[mode]; mode = destinations[mode])
            {
                done[mode] = true;
                cycle.Add(mode);
            }

            for (int i = 0; i < cycle.Count; i++)
            {
                (layers[0][cycle[i]], layers[1][cycle[i]]) = (cycle[^(i + 1)], cycle[(cycle.Count - i) % cycle.Count]);
            }
        }

        return layers;
    }
}
