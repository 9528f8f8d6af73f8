namespace QlgGates;

/// <summary>The numbers below a count, in sets that can be joined.</summary>
internal sealed class DisjointSets(int count)
{
    private readonly int[] _parents = [.. Enumerable.Range(0, count)];

    /// <summary>The member that stands for a member's set.</summary>
    public int Root(int member)
    {
        while (_parents[member] != member)
        {
            member = _parents[member] = _parents[_parents[member]];
        }

        return member;
    }

    public void Join(int first, int second) => _parents[Root(first)] = Root(second);
}
