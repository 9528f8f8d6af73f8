using QlgGates.Algebra;
using QlgGates.Circuits;

namespace QlgGates.Hamiltonians;

/// <summary>The terms of a Hamiltonian on one set of modes, which are Hermitian together and so make a gate.</summary>
/// <param name="Modes">Ascending.</param>
/// <param name="Generator">The terms in normal order, on modes 0, 1 and so on. Gates with equal terms share the object.</param>
internal sealed record TermGate(int[] Modes, FermionOperator Generator)
{
    /// <summary>Layers within which gates commute: first those on different modes, and then all that are diagonal.</summary>
    public static List<TermGate>[] Layers(Term<Ladder>[] terms)
    {
        var generators = new Dictionary<string, FermionOperator>();
        IEnumerable<TermGate> Gates(IEnumerable<Term<Ladder>> some) =>
            some.GroupBy(term => string.Join(' ', ModesOf(term))).Select(group => Of(group, generators));
        ILookup<bool, Term<Ladder>> diagonal = terms.ToLookup(CheckedHamiltonian.IsDiagonal);

        // Short gates go first, which deals a grid into the even and odd bonds of each direction.
        List<List<TermGate>> layers = [];
        var busy = new Dictionary<int, HashSet<int>>();
        foreach (
            TermGate gate in Gates(diagonal[false])
                .OrderBy(gate => (gate.Modes.Length, gate.Modes[^1] - gate.Modes[0], gate.Modes[0]))
        )
        {
            HashSet<int>[] taken = Array.ConvertAll(gate.Modes, mode => busy.GetValueOrDefault(mode) ?? (busy[mode] = []));
            int layer = 0;
            while (Array.Exists(taken, used => used.Contains(layer)))
            {
                layer++;
            }

            if (layer == layers.Count)
            {
                layers.Add([]);
            }

            layers[layer].Add(gate);
            Array.ForEach(taken, used => used.Add(layer));
        }

        return diagonal.Contains(true) ? [.. layers, [.. Gates(diagonal[true])]] : [.. layers];
    }

    /// <summary>A layer's evolution for a time.</summary>
    public static Circuit Circuit(List<TermGate> layer, int modes, double time)
    {
        (var circuit, var made) = (new Circuit(modes), new Dictionary<FermionOperator, Gate>());
        foreach ((int[] place, FermionOperator generator) in layer)
        {
            circuit.Add(made.GetValueOrDefault(generator) ?? (made[generator] = Evolution(generator, time)), place);
        }

        return circuit;
    }

    private static TermGate Of(IEnumerable<Term<Ladder>> terms, Dictionary<string, FermionOperator> generators)
    {
        int[] modes = ModesOf(terms.First());
        var local = new TermSum<Ladder>();
        foreach (Term<Ladder> term in terms)
        {
            local.Add(
                term.Coefficient,
                [.. term.Factors.Select(factor => factor with { Mode = Array.IndexOf(modes, factor.Mode) })]
            );
        }

        // An asymmetry that is rounding beside the whole Hamiltonian may be large beside these terms.
        string text = local.ToString();
        var given = new FermionOperator(local);
        return new TermGate(
            modes,
            generators.GetValueOrDefault(text) ?? (generators[text] = ((given / 2) + (given.Adjoint() / 2)).NormalOrdered())
        );
    }

    private static int[] ModesOf(Term<Ladder> term)
    {
        const string Name = "hamiltonian";
        int[] modes = [.. term.Factors.Select(factor => factor.Mode).Distinct().Order()];
        return modes.Length > Gate.MostModes
                ? throw Guard.Invalid(
                    Name,
                    $"A gate has at most {Gate.MostModes} modes, but the term {term} has {modes.Length}. Evolve takes any term."
                )
            : term.Factors.Length % 2 != 0
                ? throw Guard.Invalid(
                    Name,
                    $"A term must have an even number of factors to make a gate, but {term} has {term.Factors.Length}. Evolve takes any term."
                )
            : modes;
    }

    /// <summary>A named gate where there is one, so that diagrams read well.</summary>
    private static Gate Evolution(FermionOperator generator, double time)
    {
        IReadOnlyList<Term<Ladder>> terms = generator.Terms;
        Complex hop = generator.Coefficient([new(0, true), new(1, false)]);
        return terms switch
        {
            [{ Factors.Length: 2 } number] => Gate.Number(-time * number.Coefficient.Real),
            [{ Factors.Length: 4 } pair] => Gate.NumberNumber(time * pair.Coefficient.Real),
            [_, _] when hop != 0 && hop.Imaginary == 0 => Gate.Tunneling(-time * hop.Real),
            [_, _] when hop != 0 => Gate.Givens(time * hop.Magnitude, (-Complex.ImaginaryOne * hop).Phase),
            _ => Gate.FromGenerator(generator, new Complex(0, -time)),
        };
    }
}
