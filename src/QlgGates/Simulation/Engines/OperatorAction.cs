using QlgGates.Algebra;

namespace QlgGates.Simulation.Engines;

/// <summary>Lets an operator act on stored amplitudes, with no memory beyond one basis state.</summary>
internal static class OperatorAction
{
    /// <summary>
    /// Takes each term through the states that it does not annihilate, for an engine that stores whole sectors.
    /// </summary>
    public static void ByTerm(Engine state, FermionOperator operation, AmplitudeVisitor visit)
    {
        int[] particleNumbers = state.ParticleNumbers,
            image = ImageRoom(particleNumbers, operation);
        foreach (Term<Ladder> term in operation.Terms)
        {
            foreach (int[] occupied in particleNumbers.SelectMany(particles => StatesActedOn(term, state.Modes, particles)))
            {
                Act(term, occupied, state.Amplitude(occupied), image, visit);
            }
        }
    }

    /// <summary>Takes each stored amplitude through the terms, for an engine that stores few of a sector's.</summary>
    public static void ByState(Engine state, FermionOperator operation, AmplitudeVisitor visit)
    {
        // A term that first annihilates a mode need only be tried on the states that occupy it.
        const int AnyState = -1;
        int[] image = ImageRoom(state.ParticleNumbers, operation);
        ILookup<int, Term<Ladder>> byMode = operation.Terms.ToLookup(term =>
            term.Factors is [.., { Creates: false } first] ? first.Mode : AnyState
        );
        state.Visit(
            (occupied, amplitude) =>
            {
                for (int particle = -1; particle < occupied.Length; particle++)
                {
                    foreach (Term<Ladder> term in byMode[particle < 0 ? AnyState : occupied[particle]])
                    {
                        Act(term, occupied, amplitude, image, visit);
                    }
                }
            }
        );
    }

    private static int[] ImageRoom(int[] particleNumbers, FermionOperator operation) =>
        new int[
            particleNumbers.DefaultIfEmpty().Max() + operation.Terms.Select(term => term.Factors.Length).DefaultIfEmpty().Max()
        ];

    private static void Act(Term<Ladder> term, ReadOnlySpan<int> occupied, Complex amplitude, int[] image, AmplitudeVisitor visit)
    {
        occupied.CopyTo(image);
        int count = occupied.Length,
            sign = amplitude == 0 ? 0 : Occupancy.Act(term.Factors.AsSpan(), image, ref count);
        if (sign != 0)
        {
            visit(image.AsSpan(0, count), sign * term.Coefficient * amplitude);
        }
    }

    /// <summary>The states of a sector that a term may not annihilate, all in one array that is reused.</summary>
    private static IEnumerable<int[]> StatesActedOn(Term<Ladder> term, int modes, int particles)
    {
        // The first factor to act on a mode decides whether it must be occupied or empty.
        Ladder[] deciding = [.. term.Factors.Reverse().DistinctBy(factor => factor.Mode).OrderBy(factor => factor.Mode)];
        int others = particles - deciding.Count(factor => !factor.Creates);
        int[] free = [.. Enumerable.Range(0, Math.Max(0, others))],
            occupied = new int[particles];
        for (long left = SectorBasis.Count(modes - deciding.Length, others); left > 0; left--, Occupancy.Advance(free))
        {
            int count = 0,
                passed = 0;
            for (int i = 0; i <= free.Length; i++)
            {
                for (; passed < deciding.Length && (i == free.Length || deciding[passed].Mode <= free[i] + passed); passed++)
                {
                    if (!deciding[passed].Creates)
                    {
                        occupied[count++] = deciding[passed].Mode;
                    }
                }

                if (i < free.Length)
                {
                    occupied[count++] = free[i] + passed;
                }
            }

            yield return occupied;
        }
    }
}
