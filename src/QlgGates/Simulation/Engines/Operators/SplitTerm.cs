using QlgGates.Algebra;

namespace QlgGates.Simulation.Engines;

/// <summary>A term as Coefficient · Inner ⊗ Outer. The two have the coefficient 1, and modes that count from 0.</summary>
internal sealed record SplitTerm(Term<Ladder> Whole, Complex Coefficient, BitTerm Inner, BitTerm Outer)
{
    /// <summary>Null if the term vanishes.</summary>
    public static SplitTerm? Of(Term<Ladder> term, GroupLayout layout, int innerModes)
    {
        (List<Ladder> inner, List<Ladder> outer, int exchanges) = ([], [], 0);
        foreach (Ladder factor in term.Factors)
        {
            int mode = layout.Stored(factor.Mode);
            exchanges += mode < innerModes ? outer.Count : 0;
            (mode < innerModes ? inner : outer).Add(factor with { Mode = mode < innerModes ? mode : mode - innerModes });
        }

        // Each part has an even number of factors, so the two commute.
        return
            (BitTerm.Of(new Term<Ladder>(1, [.. inner])), BitTerm.Of(new Term<Ladder>(1, [.. outer]))) is ({ } first, { } second)
            ? new SplitTerm(
                term,
                Occupancy.Sign(exchanges) * first.Coefficient.Real * second.Coefficient.Real * term.Coefficient,
                first with
                {
                    Coefficient = 1,
                },
                second with
                {
                    Coefficient = 1,
                }
            )
            : null;
    }
}
