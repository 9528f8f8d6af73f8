namespace QlgGates.Verification.Proofs;

/// <summary>A permutation made of SWAPs: for each mode, the mode from which its content came.</summary>
internal sealed class Wires
{
    private readonly Dictionary<int, int> _sources = [];

    public bool AreStraight => _sources.All(wire => wire.Key == wire.Value);

    public int SourceOf(int mode) => _sources.GetValueOrDefault(mode, mode);

    public void Exchange(int[] pair) => (_sources[pair[0]], _sources[pair[1]]) = (SourceOf(pair[1]), SourceOf(pair[0]));

    /// <summary>The same permutation in two layers of SWAPs: a cycle is a rotation, which is two reflections.</summary>
    public IEnumerable<int[]> InTwoLayers()
    {
        var seen = new HashSet<int>();
        foreach (int start in _sources.Keys)
        {
            var cycle = new List<int>();
            for (int mode = start; seen.Add(mode); mode = _sources[mode])
            {
                cycle.Add(mode);
            }

            // Place i goes to −i, and from there to i − 1, which is the mode that it is the source of.
            for (int layer = 0; layer < 2; layer++)
            {
                for (int i = 1 - layer, j = cycle.Count - 1; i < j; i++, j--)
                {
                    yield return [cycle[i], cycle[j]];
                }
            }
        }
    }
}
