using System.Collections.Immutable;

namespace QlgGates.Algebra;

/// <summary>
/// The terms of an operator: immutable, and shared with the sums that are made from it. A few terms join many in a time that
/// is logarithmic in the many, so a chain of <c>+</c> is near linear.
/// </summary>
/// <remarks>
/// It is a table that never changes and a persistent map of changes to it, which are merged when the terms are first read.
/// Each addition is done at once, so the order, the rounding and the errors are those of copying both operands.
/// </remarks>
internal sealed class RunningSum<TFactor>
    where TFactor : struct, IEquatable<TFactor>
{
    /// <summary>About how many terms can be copied in the time of one change.</summary>
    private const int CopiesPerChange = 16;

    private static readonly ImmutableDictionary<ImmutableArray<TFactor>, Change> Unchanged = ImmutableDictionary.Create<
        ImmutableArray<TFactor>,
        Change
    >(TermSum<TFactor>.Comparer);

    private readonly TermSum<TFactor> _table;
    private readonly ImmutableDictionary<ImmutableArray<TFactor>, Change> _changes;
    private readonly (long Terms, long Factors) _size;

    /// <summary>No place of a change is further from 0.</summary>
    private readonly long _reach;
    private volatile TermSum<TFactor>? _merged;

    /// <summary>Takes over a table, which must not change again.</summary>
    public RunningSum(TermSum<TFactor> table)
        : this(table, Unchanged, table.Size, 0) => _merged = table;

    private RunningSum(
        TermSum<TFactor> table,
        ImmutableDictionary<ImmutableArray<TFactor>, Change> changes,
        (long, long) size,
        long reach
    ) => (_table, _changes, _size, _reach) = (table, changes, size, reach);

    /// <summary>All terms in one table, to be read only.</summary>
    public TermSum<TFactor> Merged => _merged ??= Merge();

    public Complex this[ImmutableArray<TFactor> factors] =>
        _changes.TryGetValue(factors, out Change change) ? change.Coefficient : _table[factors];

    public RunningSum<TFactor> Plus(RunningSum<TFactor> right) =>
        _size.Terms > CopiesPerChange * right._size.Terms ? Joined(right.Merged.Terms, inFront: false)
        : right._size.Terms > CopiesPerChange * _size.Terms ? right.Joined(Merged.Terms, inFront: true)
        : new(Merged.Scaled(1).Add(1, right.Merged));

    private RunningSum<TFactor> Joined(IReadOnlyList<Term<TFactor>> few, bool inFront)
    {
        (TermSum<TFactor> table, ImmutableDictionary<ImmutableArray<TFactor>, Change> changes) = _merged is { } merged
            ? (merged, Unchanged)
            : (_table, _changes);
        (long terms, long factors) = _size;
        (long cancelledTerms, long cancelledFactors) = (0, 0);
        long reach = _reach + few.Count,
            next = inFront ? -reach : _reach + 1;
        foreach (Term<TFactor> term in few)
        {
            Change old = changes.TryGetValue(term.Factors, out Change change) ? change : new(table[term.Factors], 0);
            Complex coefficient = Guard.Finite(old.Coefficient + term.Coefficient, nameof(coefficient));
            if (old.Coefficient == 0)
            {
                OperatorLimits.Check(++terms, factors += term.Factors.Length);
            }
            else if (coefficient == 0)
            {
                (cancelledTerms, cancelledFactors) = (cancelledTerms + 1, cancelledFactors + term.Factors.Length);
            }

            changes =
                coefficient == 0 && table[term.Factors] == 0
                    ? changes.Remove(term.Factors)
                    : changes.SetItem(term.Factors, new(coefficient, inFront || old.Coefficient == 0 ? next++ : old.Place));
        }

        return new(table, changes, (terms - cancelledTerms, factors - cancelledFactors), reach);
    }

    private TermSum<TFactor> Merge()
    {
        var merged = new TermSum<TFactor>();
        IEnumerable<(ImmutableArray<TFactor> Factors, Change Change)> inTable = _table
                .Terms.Select(term => (term.Factors, Change: _changes.GetValueOrDefault(term.Factors, new(term.Coefficient, 0))))
                .Where(entry => entry.Change.Place == 0),
            outside = _changes.Where(pair => pair.Value.Place != 0).Select(pair => (pair.Key, pair.Value));

        // The sort is stable, so the table keeps its order.
        foreach ((ImmutableArray<TFactor> factors, Change change) in inTable.Concat(outside).OrderBy(entry => entry.Change.Place))
        {
            if (change.Coefficient != 0)
            {
                merged.Add(change.Coefficient, factors);
            }
        }

        return merged;
    }

    /// <summary>A term's present coefficient. Its place is below 0 before the table, 0 within it, and above 0 after it.</summary>
    private readonly record struct Change(Complex Coefficient, long Place);
}
