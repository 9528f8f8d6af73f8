using QlgGates.Algebra;
using QlgGates.Machine;

namespace QlgGates.Simulation.Engines;

/// <summary>⟨S²⟩, where modes 2p and 2p + 1 are ↑ and ↓ of orbital p.</summary>
internal static class TotalSpin
{
    /// <summary>Operators on more modes would take more memory than reading a state may.</summary>
    private const int MostModesAtOnce = 1 << 16;

    /// <summary>As ‖S⁺ψ‖² + ⟨S_z (S_z + 1)⟩, whose operators have one term for each orbital or mode.</summary>
    public static double SquaredByRaising<TEngine>(TEngine state)
        where TEngine : Engine, IOperandEngine
    {
        if (state.Modes > MostModesAtOnce)
        {
            return Squared(state);
        }

        IEnumerable<int> ups = Enumerable.Range(0, state.Modes / 2).Select(p => 2 * p);
        FermionOperator raising = FermionOperator.Sum(
            ups.Select(up => FermionOperator.Product(1, new(up, true), new(up + 1, false)))
        );

        // S_z (S_z + 1) = (S_z + ½)² − ¼ takes one trip through the state.
        FermionOperator shifted = FermionOperator.Sum(
            ups.Select(up => 0.5 * (FermionOperator.Number(up) - FermionOperator.Number(up + 1))).Append(0.5)
        );
        return state.SquaredNormAfter(raising) + (state.SquaredNormAfter(shifted) - (state.SquaredNorm() / 4));
    }

    /// <summary>As Σ S_p·S_q, over the orbitals that hold a particle in any part of the state.</summary>
    public static double Squared(Engine state)
    {
        double[] occupations = state.Occupations();
        int[] ups =
        [
            .. Enumerable.Range(0, state.Modes / 2).Select(p => 2 * p).Where(up => occupations[up] + occupations[up + 1] != 0),
        ];
        IEnumerable<FermionOperator> TermsOf(int p, int place)
        {
            yield return (0.75 * (FermionOperator.Number(p) + FermionOperator.Number(p + 1))) + Pair(-1.5, p, p + 1);
            foreach (int q in ups.Take(place))
            {
                yield return FermionOperator.Sum([
                    Pair(0.5, p, q),
                    Pair(-0.5, p, q + 1),
                    Pair(-0.5, p + 1, q),
                    Pair(0.5, p + 1, q + 1),
                ]);

                // S⁺_p S⁻_q and its adjoint have the same real mean.
                yield return FermionOperator.Product(2, new(p, true), new(p + 1, false), new(q + 1, true), new(q, false));
            }
        }

        return ups.SelectMany(TermsOf)
            .Chunk(OperatorLimits.Terms / 64)
            .Sum(terms => state.Expectation(FermionOperator.Sum(terms)).Real);
    }

    /// <summary>For each component, ⟨A²⟩ = ⟨A⟩² + Σ ⟨i|A²|i⟩ − Σ |⟨i|A|j⟩|² over the orbitals, which are orthonormal.</summary>
    public static double Squared(Complex[][] orbitals)
    {
        (Complex[] Up, Complex[] Down)[] parts = Array.ConvertAll(orbitals, orbital =>
            (orbital.Where((_, mode) => mode % 2 == 0).ToArray(), orbital.Where((_, mode) => mode % 2 == 1).ToArray())
        );
        (double z, Complex raised, double exchange) = (0, 0, 0);
        for (int i = 0; i < parts.Length; i++)
        {
            for (int j = 0; j < parts.Length; j++)
            {
                Complex along =
                        (VectorLoops.Overlap(parts[i].Up, parts[j].Up) - VectorLoops.Overlap(parts[i].Down, parts[j].Down)) / 2,
                    across = VectorLoops.Overlap(parts[i].Up, parts[j].Down);
                exchange += along.Squared() + across.Squared();
                (z, raised) = i == j ? (z + along.Real, raised + across) : (z, raised);
            }
        }

        return (z * z) + raised.Squared() + (0.75 * parts.Length) - exchange;
    }

    private static FermionOperator Pair(double coefficient, int p, int q) =>
        FermionOperator.Product(coefficient, new(p, true), new(p, false), new(q, true), new(q, false));
}
