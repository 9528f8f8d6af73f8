namespace QlgGates.Algebra;

/// <summary>Basis states as ascending lists of occupied modes, which have no limit of 64 modes.</summary>
internal static class Occupancy
{
    /// <summary>
    /// Applies a product of ladder operators to the first <paramref name="count"/> entries of
    /// <paramref name="modes"/>, which must have room for the creators. Returns the sign, or 0 if the state vanishes.
    /// </summary>
    public static int Act(ReadOnlySpan<Ladder> factors, Span<int> modes, ref int count)
    {
        int exchanges = 0;
        for (int i = factors.Length - 1; i >= 0; i--)
        {
            int place = modes[..count].BinarySearch(factors[i].Mode);
            if ((place >= 0) == factors[i].Creates)
            {
                return 0;
            }

            if (factors[i].Creates)
            {
                place = ~place;
                modes[place..count++].CopyTo(modes[(place + 1)..]);
                modes[place] = factors[i].Mode;
            }
            else
            {
                modes[(place + 1)..count--].CopyTo(modes[place..]);
            }

            exchanges += place;
        }

        return Sign(exchanges);
    }

    /// <summary>Sorts distinct modes, and returns the sign that reordering their creators gives.</summary>
    public static int Sort(Span<int> modes)
    {
        int exchanges = 0;
        for (int i = 1; i < modes.Length; i++)
        {
            for (int j = i; j > 0 && modes[j - 1] > modes[j]; j--, exchanges++)
            {
                (modes[j - 1], modes[j]) = (modes[j], modes[j - 1]);
            }
        }

        return Sign(exchanges);
    }

    /// <summary>Steps to the next state in sector order, and returns the index of the highest particle that moved.</summary>
    public static int Advance(Span<int> modes)
    {
        int moved = 0;
        for (; moved + 1 < modes.Length && modes[moved] + 1 == modes[moved + 1]; moved++)
        {
            modes[moved] = moved;
        }

        if (moved < modes.Length)
        {
            modes[moved]++;
        }

        return moved;
    }

    /// <summary>Orders states as their dense indices are ordered.</summary>
    public static int Compare(ReadOnlySpan<int> a, ReadOnlySpan<int> b)
    {
        for (int i = a.Length - 1, j = b.Length - 1; i >= 0 && j >= 0; i--, j--)
        {
            if (a[i] != b[j])
            {
                return a[i].CompareTo(b[j]);
            }
        }

        return a.Length.CompareTo(b.Length);
    }

    public static int ParticlesAdded(ReadOnlySpan<Ladder> factors)
    {
        int added = 0;
        foreach (Ladder factor in factors)
        {
            added += factor.Creates ? 1 : -1;
        }

        return added;
    }

    /// <summary>Whether a product leaves every mode as full as it found it.</summary>
    public static bool IsDiagonal(ReadOnlySpan<Ladder> factors) =>
        factors.ToArray().GroupBy(factor => factor.Mode).All(onMode => ParticlesAdded([.. onMode]) == 0);

    public static long ToBits(ReadOnlySpan<int> modes)
    {
        long bits = 0;
        foreach (int mode in modes)
        {
            bits |= 1L << mode;
        }

        return bits;
    }

    /// <summary>Writes the set bits to the front of <paramref name="modes"/>, and returns that front.</summary>
    public static Span<int> FromBits(long bits, Span<int> modes)
    {
        int count = 0;
        for (; bits != 0; bits &= bits - 1)
        {
            modes[count++] = BitOperations.TrailingZeroCount(bits);
        }

        return modes[..count];
    }

    public static int Sign(int exchanges) => 1 - (2 * (exchanges & 1));

    public static string Describe(ReadOnlySpan<int> modes) => $"{{{string.Join(", ", modes.ToArray())}}}";
}
