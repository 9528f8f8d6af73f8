namespace QlgGates.Algebra;

/// <summary>
/// A term as masks on the dense index of a row. If the row's <paramref name="Tested"/> bits equal <paramref name="Required"/>,
/// the term has one entry there, in the column that differs by <paramref name="Flipped"/>. That entry is the coefficient,
/// negated once for each of the row's <paramref name="Signed"/> bits that is set.
/// </summary>
internal readonly record struct BitTerm(Complex Coefficient, long Tested, long Required, long Flipped, long Signed)
{
    /// <summary>The most modes that the masks hold.</summary>
    public const int Modes = 64;

    /// <summary>The masks of a product of ladder operators, or null if it vanishes on every state.</summary>
    public static BitTerm? Of(Term<Ladder> term)
    {
        long tested = 0,
            required = 0,
            flipped = 0,
            signed = 0;
        int exchanges = 0;

        // The leftmost factor meets the row first, and each later one meets the row with the earlier flips made.
        foreach (Ladder factor in term.Factors)
        {
            long bit = 1L << factor.Mode,
                needed = ((factor.Creates ? bit : 0) ^ flipped) & bit;
            if ((tested & bit & (required ^ needed)) != 0)
            {
                return null;
            }

            exchanges += (int)long.PopCount(flipped & (bit - 1));
            tested |= bit;
            required |= needed;
            flipped ^= bit;
            signed ^= bit - 1;
        }

        return new(Occupancy.Sign(exchanges) * term.Coefficient, tested, required, flipped, signed);
    }

    /// <summary>The masks of a Pauli string, which has at most one factor on each qubit.</summary>
    public static BitTerm Of(Term<Pauli> term)
    {
        Complex coefficient = term.Coefficient;
        long flipped = 0,
            signed = 0;
        foreach (Pauli factor in term.Factors)
        {
            flipped |= factor.Axis == PauliAxis.Z ? 0 : 1L << factor.Qubit;
            signed |= factor.Axis == PauliAxis.X ? 0 : 1L << factor.Qubit;
            coefficient *= factor.Axis == PauliAxis.Y ? -Complex.ImaginaryOne : Complex.One;
        }

        return new(coefficient, 0, 0, flipped, signed);
    }

    /// <summary>The same term for dense indices whose bits <paramref name="move"/> has rearranged.</summary>
    public BitTerm Rearranged(Func<long, long> move) =>
        new(Coefficient, move(Tested), move(Required), move(Flipped), move(Signed));
}
