using System.Runtime.InteropServices;

namespace QlgGates.Planning;

/// <summary>
/// An operator's terms as a tree, read from the highest mode down. A node stands for the terms that agree on the modes read so
/// far, and lists what remains of each. It knows no storage.
/// </summary>
internal sealed class OperatorTree
{
    public OperatorTree(MonomialSum sum)
    {
        Monomials = sum.Monomials.ToArray();
        Coefficients = [.. sum.Terms.Select(term => term.Coefficient)];
        Reach = new int[Monomials.Length];
        List<Remainder> remainders = [.. sum.Terms.Select((term, index) => new Remainder(term.Monomial, index))];
        List<Node> nodes = [new() { Mode = int.MaxValue, End = remainders.Count }];
        Comparison<Remainder> order = (a, b) => (Branch(a), a.Term).CompareTo((Branch(b), b.Term));
        for (int first = 0, end = 1, forks = 0; first < end; (first, end) = (end, nodes.Count))
        {
            for (int index = first; index < end; index++)
            {
                forks += nodes[index].End - nodes[index].First > 1 ? 1 : 0;
            }

            for (int index = first; index < end; index++)
            {
                Node node = nodes[index] with { Forks = forks, FirstChild = nodes.Count };
                CollectionsMarshal.AsSpan(remainders)[node.First..node.End].Sort(order);
                AddChildren(node, nodes, remainders);
                nodes[index] = node with
                {
                    LastChild = nodes.Count - 1,
                    Ends = node.First < node.End && Monomials[remainders[node.First].Monomial].Mode < 0,
                };
            }
        }

        (Nodes, Remainders) = ([.. nodes], [.. remainders]);
    }

    public Monomial[] Monomials { get; }

    /// <summary>Of each term.</summary>
    public Complex[] Coefficients { get; }

    /// <summary>The root comes first. A node's children follow each other by ascending mode.</summary>
    public Node[] Nodes { get; }

    /// <summary>Those of a node follow each other by ascending highest mode.</summary>
    public Remainder[] Remainders { get; }

    /// <summary>For each monomial, the highest mode of a node at which it remains.</summary>
    public int[] Reach { get; }

    public long Bytes => (28L * Monomials.Length) + (16L * Coefficients.Length) + (32L * Nodes.Length) + (8L * Remainders.Length);

    private void AddChildren(Node node, List<Node> nodes, List<Remainder> remainders)
    {
        for (int i = node.First; i < node.End; i++)
        {
            Remainder remainder = remainders[i];
            Monomial top = Monomials[remainder.Monomial];
            Reach[remainder.Monomial] = Math.Max(Reach[remainder.Monomial], node.Mode);
            if (top.Mode < 0)
            {
                continue;
            }

            if (i == node.First || Branch(remainder) != Branch(remainders[i - 1]))
            {
                bool signed = Monomials[top.Rest].Signed;
                nodes.Add(
                    new Node
                    {
                        Mode = top.Mode,
                        Action = top.Action,
                        Signed = signed,
                        First = remainders.Count,
                    }
                );
            }

            remainders.Add(remainder with { Monomial = top.Rest });
            nodes[^1] = nodes[^1] with { End = remainders.Count };
        }
    }

    private long Branch(Remainder remainder)
    {
        ref readonly Monomial top = ref Monomials[remainder.Monomial];
        return (16L * top.Mode) + (2 * (int)top.Action) + (Monomials[top.Rest].Signed ? 1 : 0);
    }

    internal readonly record struct Remainder(int Monomial, int Term);

    /// <param name="Mode">The mode read last.</param>
    /// <param name="Action">What the node's terms do there.</param>
    /// <param name="Signed">Whether each particle between that mode and a child's gives a sign.</param>
    /// <param name="Ends">Whether nothing remains of one term. It is the first.</param>
    /// <param name="First">Its first remainder.</param>
    /// <param name="End">The place after its last.</param>
    /// <param name="FirstChild">Its lowest child.</param>
    /// <param name="LastChild">Its highest child, or the place before the first.</param>
    /// <param name="Forks">How many nodes of several terms lie no deeper in the tree.</param>
    internal readonly record struct Node(
        int Mode,
        ModeAction Action,
        bool Signed,
        bool Ends,
        int First,
        int End,
        int FirstChild,
        int LastChild,
        int Forks
    );
}
