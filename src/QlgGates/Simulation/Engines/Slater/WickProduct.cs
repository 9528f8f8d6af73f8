using QlgGates.Algebra;

namespace QlgGates.Simulation.Engines;

/// <summary>
/// A product of ladder operators, made ready for Wick's theorem: in a Slater determinant its mean is <see cref="Sign"/> times
/// the determinant of the contractions of each creator with each annihilator, whatever their order.
/// </summary>
/// <param name="Sign">That of the reordering.</param>
/// <param name="Creators">The creators' modes, each once.</param>
/// <param name="Annihilators">The annihilators' modes, each once, and whether each stands left of its own mode's creator.</param>
internal sealed record WickProduct(int Sign, List<int> Creators, List<(int Mode, bool IsHole)> Annihilators)
{
    /// <summary>The product, or null if its mean vanishes in every state of these particles and modes.</summary>
    public static WickProduct? Of(ReadOnlySpan<Ladder> factors, int modes, int particles)
    {
        if (Occupancy.ParticlesAdded(factors) != 0)
        {
            return null;
        }

        // A stable sort exchanges only factors of different modes, which anticommute.
        long[] order = new long[factors.Length];
        for (int i = 0; i < order.Length; i++)
        {
            order[i] = ((long)factors[i].Mode << 32) + i;
        }

        Array.Sort(order);
        int[] places = Array.ConvertAll(order, key => (int)key);
        (List<int> creators, List<(int, bool)> annihilators) = ([], []);
        (int exchanges, int needFilled, int needEmpty) = (0, 0, 0);
        for (int start = 0, end; start < places.Length; start = end)
        {
            // On one mode the factors alternate or vanish, and a a† a = a, so one or two remain.
            Ladder first = factors[places[start]];
            for (end = start + 1; end < places.Length && factors[places[end]].Mode == first.Mode; end++)
            {
                if (factors[places[end]] == factors[places[end - 1]])
                {
                    return null;
                }
            }

            bool both = ((end - start) & 1) == 0,
                lastCreates = first.Creates != both;
            (needFilled, needEmpty) = lastCreates ? (needFilled, needEmpty + 1) : (needFilled + 1, needEmpty);
            if (first.Creates || both)
            {
                // It moves left of all annihilators.
                exchanges += annihilators.Count + (first.Creates ? 0 : 1);
                creators.Add(first.Mode);
            }

            if (!first.Creates || both)
            {
                annihilators.Add((first.Mode, both && lastCreates));
            }

            exchanges &= 1;
        }

        // The determinant is the mean of a†₁ … a†_k a_k … a₁, and reversing k factors takes k(k−1)/2 exchanges.
        return needFilled > particles || needEmpty > modes - particles
            ? null
            : new(Occupancy.Sign(exchanges + (creators.Count / 2) + Exchanges(places)), creators, annihilators);
    }

    /// <summary>⟨a†_p a_q⟩, or −⟨a_q a†_p⟩ where the annihilator stands first.</summary>
    public Complex Contraction(int creator, int annihilator, Func<int, int, Complex> density)
    {
        (int p, (int q, bool isHole)) = (Creators[creator], Annihilators[annihilator]);
        return density(p, q) - (isHole && p == q ? 1 : 0);
    }

    /// <summary>Sorts a permutation, and returns how many exchanges that took.</summary>
    private static int Exchanges(int[] permutation)
    {
        int exchanges = 0;
        for (int i = 0; i < permutation.Length; i++)
        {
            for (; permutation[i] is var home && home != i; exchanges++)
            {
                (permutation[i], permutation[home]) = (permutation[home], home);
            }
        }

        return exchanges;
    }
}
