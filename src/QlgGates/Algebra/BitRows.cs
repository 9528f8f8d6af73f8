namespace QlgGates.Algebra;

/// <summary>The rows of an operator's matrix, for states that fit in a word. Every term is tried on every row.</summary>
/// <param name="terms">The operator.</param>
/// <param name="columns">The sector of the columns, or null if a column is its dense index.</param>
internal sealed class BitRows(IEnumerable<BitTerm> terms, SectorPositions? columns)
{
    // Terms that flip the same bits of a row add up to one entry. The sort is stable, so they add in the operator's order.
    // For ladder operators the key is the column's dense index less the row's, so their entries come out in order.
    private readonly BitTerm[] _terms = [.. terms.OrderBy(term => term.Flipped - (2 * (term.Flipped & term.Required)))];

    public void Write(long row, CompressedRows matrix)
    {
        Complex sum = 0;
        long flipped = 0;
        foreach (ref readonly BitTerm term in _terms.AsSpan())
        {
            if ((row & term.Tested) != term.Required)
            {
                continue;
            }

            if (term.Flipped != flipped)
            {
                Add(row ^ flipped, sum, matrix);
                (sum, flipped) = (0, term.Flipped);
            }

            sum += Occupancy.Sign((int)long.PopCount(row & term.Signed)) * term.Coefficient;
        }

        Add(row ^ flipped, sum, matrix);
        matrix.EndRow();
    }

    private void Add(long column, Complex value, CompressedRows matrix)
    {
        if (value != 0)
        {
            matrix.Add(columns is null || matrix.IsCounting ? (int)column : columns.Of(column), value);
        }
    }
}
