namespace QlgGates.Algebra;

/// <summary>
/// The rows of an operator's matrix between sectors, for states as lists of any modes. Terms are filed under the modes that
/// they leave occupied, so a row of few particles tries only the few terms that can reach it.
/// </summary>
internal sealed class ListRows
{
    // Enough to tell three-body terms apart, while a long product cannot make the tree deep.
    private const int Depth = 3;

    private readonly Term<Ladder>[] _terms;
    private readonly Ladder[][] _adjoints;
    private readonly SectorPositions _columns;
    private readonly Node _root = new();
    private readonly List<Entry> _found = [];
    private readonly int[] _column;

    public ListRows(Term<Ladder>[] terms, int rowParticles, SectorPositions columns)
    {
        (_terms, _columns) = (terms, columns);
        _adjoints = [.. terms.Select(term => term.Factors.Reverse().Select(f => f with { Creates = !f.Creates }).ToArray())];
        _column = new int[rowParticles + terms.Select(term => term.Factors.Length).DefaultIfEmpty().Max()];
        for (int term = 0; term < terms.Length; term++)
        {
            // The leftmost factor on a mode acts last, and so decides whether the mode ends up occupied.
            IEnumerable<Ladder> last = terms[term].Factors.DistinctBy(factor => factor.Mode);
            Node node = _root;
            foreach (int mode in last.Where(factor => factor.Creates).Select(factor => factor.Mode).Order().Take(Depth))
            {
                node.Children ??= [];
                node = node.Children.TryGetValue(mode, out Node? child) ? child : node.Children[mode] = new Node();
            }

            node.Terms.Add(term);
        }
    }

    public void Write(ReadOnlySpan<int> row, CompressedRows matrix)
    {
        _found.Clear();
        Visit(_root, row, row);
        _found.Sort();
        for (int i = 0; i < _found.Count;)
        {
            int column = _found[i].Column;
            Complex sum = 0;
            for (; i < _found.Count && _found[i].Column == column; i++)
            {
                sum += _found[i].Sign * _terms[_found[i].Term].Coefficient;
            }

            if (sum != 0)
            {
                matrix.Add(column, sum);
            }
        }

        matrix.EndRow();
    }

    /// <summary>Tries the node's terms, and those below it that need only modes among <paramref name="higher"/>.</summary>
    private void Visit(Node node, ReadOnlySpan<int> row, ReadOnlySpan<int> higher)
    {
        foreach (int term in node.Terms)
        {
            row.CopyTo(_column);
            int count = row.Length,
                sign = Occupancy.Act(_adjoints[term], _column, ref count);
            if (sign != 0)
            {
                _found.Add(new(_columns.Of(_column.AsSpan(0, count)), term, sign));
            }
        }

        if (node.Children is not { } children)
        {
            return;
        }

        // Going through the shorter of the two keeps a nearly full row from costing the square of its particles.
        if (children.Count < higher.Length)
        {
            foreach ((int mode, Node child) in children)
            {
                if (higher.BinarySearch(mode) is >= 0 and int place)
                {
                    Visit(child, row, higher[(place + 1)..]);
                }
            }

            return;
        }

        for (int place = 0; place < higher.Length; place++)
        {
            if (children.TryGetValue(higher[place], out Node? child))
            {
                Visit(child, row, higher[(place + 1)..]);
            }
        }
    }

    /// <summary>Sorts by column, and then so that terms add in the operator's order.</summary>
    private readonly record struct Entry(int Column, int Term, int Sign) : IComparable<Entry>
    {
        public int CompareTo(Entry other) => Column != other.Column ? Column - other.Column : Term - other.Term;
    }

    private sealed class Node
    {
        public List<int> Terms { get; } = [];

        public Dictionary<int, Node>? Children { get; set; }
    }
}
