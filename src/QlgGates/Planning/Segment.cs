namespace QlgGates.Planning;

/// <summary>Consecutive operations of a circuit: a run of SWAPs with the permutation it makes, or anything else.</summary>
internal sealed record Segment(IReadOnlyList<Operation> Operations, ModePermutation? Permutation)
{
    public static List<Segment> Split(Operation[] operations)
    {
        var segmentes = new List<Segment>();
        int unclaimed = 0;
        for (int start = 0, end; start < operations.Length; start = Math.Max(end, start + 1))
        {
            bool fermionic = operations[start].IsSwap(fermionic: true);
            for (end = start; end < operations.Length && operations[end].IsSwap(fermionic);)
            {
                end++;
            }

            // SWAPs that share no mode are one layer already.
            if (
                end - start > 1
                && new ModePermutation(operations[start..end], fermionic) is var permutation
                && permutation.Targets.Count < 2 * (end - start)
            )
            {
                segmentes.Add(new Segment(operations[unclaimed..start], null));
                segmentes.Add(new Segment(operations[start..end], permutation));
                unclaimed = end;
            }
        }

        segmentes.Add(new Segment(operations[unclaimed..], null));
        return segmentes;
    }
}
