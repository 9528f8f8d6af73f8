using QlgGates.Algebra;

namespace QlgGates.Circuits;

/// <summary>Writes a gate's matrix as ladder operators: Σ M[row, column] |row⟩⟨column|.</summary>
internal static class LadderForm
{
    public static FermionOperator Of(Gate gate, IReadOnlyList<int> modes)
    {
        var terms = new List<FermionOperator>();
        foreach ((int row, int column, Complex element) in gate.ToMatrix().EnumerateIndexed())
        {
            if (element != 0)
            {
                terms.Add(element * Transition(row, column, modes, gate.IsOnQubits));
            }
        }

        return FermionOperator.Sum(terms).NormalOrdered();
    }

    private static FermionOperator Transition(int row, int column, IReadOnlyList<int> modes, bool onQubits)
    {
        // Annihilate what the column holds, project on the empty state, and create what the row holds.
        int[] Held(int state) => [.. modes.Where((_, place) => ((state >> (modes.Count - 1 - place)) & 1) != 0)];
        FermionOperator Creators(int state) =>
            FermionOperator.Product(
                1,
                [.. (onQubits ? Held(state).Order().ToArray() : Held(state)).Select(mode => new Ladder(mode, true))]
            );

        FermionOperator transition = Creators(row);
        foreach (int mode in modes)
        {
            transition *= 1 - FermionOperator.Number(mode);
        }

        transition *= Creators(column).Adjoint();
        return onQubits ? transition * StringOf(Held(row ^ column), modes) : transition;
    }

    /// <summary>The product of 1 − 2n over the other modes that lie below an odd number of the flipped ones.</summary>
    private static FermionOperator StringOf(int[] flipped, IReadOnlyList<int> modes)
    {
        // The flipped modes pair up from the top, and an odd one out pairs with the bottom of the register.
        int[][] spans = [.. flipped.OrderDescending().Append(0).Chunk(2).Where(span => span.Length == 2)];
        OperatorLimits.Check(1L << (int)Math.Clamp(spans.Sum(span => (long)span[0] - span[1]) - modes.Count + 2, 0, 62), 0);
        return spans
            .SelectMany(span => Enumerable.Range(span[1], span[0] - span[1]))
            .Except(modes)
            .Aggregate(FermionOperator.Identity, (product, mode) => product * (1 - (2 * FermionOperator.Number(mode))));
    }
}
