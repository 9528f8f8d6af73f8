using MathNet.Numerics.LinearAlgebra;
using QlgGates.Algebra;
using QlgGates.Simulation;

namespace QlgGates.Hamiltonians;

/// <summary>Modes that the terms of a quadratic operator link, and those terms. Spins and species fall into blocks.</summary>
/// <param name="Modes">Ascending.</param>
/// <param name="Terms">In normal order, on the block's own mode numbers.</param>
internal sealed record QuadraticBlock(int[] Modes, (Complex Coefficient, Ladder Left, Ladder Right)[] Terms)
{
    public bool HasPairing => Array.Exists(Terms, term => term.Left.Creates == term.Right.Creates);

    /// <summary>[p, q] is the coefficient of a†_p a_q.</summary>
    public Matrix<Complex> Hopping
    {
        get
        {
            Matrix<Complex> matrix = Matrices.Square<Complex>(Modes.Length);
            foreach (
                (Complex coefficient, Ladder left, Ladder right) in Terms.Where(term => term.Left.Creates != term.Right.Creates)
            )
            {
                matrix[left.Mode, right.Mode] = coefficient;
            }

            return matrix;
        }
    }

    /// <summary>The blocks of all modes. One that no term names is a block by itself.</summary>
    public static IEnumerable<QuadraticBlock> Of(IReadOnlyList<Term<Ladder>> terms, int modes)
    {
        var sets = new DisjointSets(modes);
        foreach (Term<Ladder> term in terms)
        {
            sets.Join(term.Factors[0].Mode, term.Factors[1].Mode);
        }

        ILookup<int, Term<Ladder>> termsOf = terms.ToLookup(term => sets.Root(term.Factors[0].Mode));
        foreach (IGrouping<int, int> linked in Enumerable.Range(0, modes).GroupBy(sets.Root))
        {
            int[] own = [.. linked];
            Ladder Local(Ladder factor) => factor with { Mode = Array.BinarySearch(own, factor.Mode) };
            yield return new(
                own,
                [.. termsOf[linked.Key].Select(term => (term.Coefficient, Local(term.Factors[0]), Local(term.Factors[1])))]
            );
        }
    }
}
