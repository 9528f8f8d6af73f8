using QlgGates.Algebra;
using QlgGates.Circuits;

namespace QlgGates.Hamiltonians;

/// <summary>Circuits for e^(−iHt), with the constant term's phase. Threads may share a Hamiltonian.</summary>
public static class Trotter
{
    private const int MostGates = 20_000_000;

    /// <summary>A product formula, whose error falls as steps^(−order).</summary>
    /// <remarks>
    /// The terms on each set of modes make one gate. Those that move particles are dealt into layers of gates on different
    /// modes, and all diagonal ones form a last layer. Order 1 applies the layers in turn, order 2 forth and back, and order 4 is
    /// Suzuki's five steps of order 2. Where a layer meets itself, the two are merged.
    /// </remarks>
    /// <param name="hamiltonian">Hermitian. Each term has an even number of factors, on at most six modes.</param>
    /// <param name="modes">The circuit's width.</param>
    /// <param name="time">The whole time.</param>
    /// <param name="steps">Into how many steps it is cut.</param>
    /// <param name="order">1, 2 or 4.</param>
    /// <exception cref="ArgumentException">The operator is not Hermitian, or a term makes no gate.</exception>
    public static Circuit Circuit(FermionOperator hamiltonian, int modes, double time, int steps = 1, int order = 2)
    {
        var known = CheckedHamiltonian.Of(hamiltonian, Guard.AtLeast(modes, 1));
        double step = Guard.Finite(time) / Guard.AtLeast(steps, 1);
        List<TermGate>[] layers = TermGate.Layers(known.Terms);
        (int Layer, double Share)[] formula = Formula(layers.Length, order);

        // A lone layer is exact.
        (step, steps) = layers.Length < 2 ? (time, 1) : (step, steps);
        if ((double)steps * formula.Sum(stage => (long)layers[stage.Layer].Count) is > MostGates and var gates)
        {
            throw Guard.OutOfRange(
                nameof(steps),
                $"A Trotter circuit may have at most {MostGates:N0} gates, but {steps} steps make about {gates:N0}. Build fewer steps of a shorter time, and repeat them with Apply(circuit, times)."
            );
        }

        Circuit circuit = ConstantPhase(known.Constant, modes, time);
        var built = new Dictionary<(int, double), Circuit>();
        foreach ((int layer, double share) in Merged(Enumerable.Repeat(formula, steps).SelectMany(stages => stages)))
        {
            circuit.Add(
                built.GetValueOrDefault((layer, share))
                    ?? (built[(layer, share)] = TermGate.Circuit(layers[layer], modes, share * step))
            );
        }

        return circuit;
    }

    /// <summary>The circuit without Trotter error, for an operator that is quadratic or that has only number operators.</summary>
    /// <remarks>
    /// Number operators become one phase gate for each set of modes. Terms a†_p a_q become an orbital rotation of each set of
    /// modes that they link, so spins stay apart. With pairing terms, the circuit turns to the quasi-particles, gives them their
    /// phases, and turns back; it needs the dense backend.
    /// </remarks>
    /// <exception cref="ArgumentException">The operator is not Hermitian, or is of neither kind.</exception>
    public static Circuit Exact(FermionOperator hamiltonian, int modes, double time)
    {
        var known = CheckedHamiltonian.Of(hamiltonian, Guard.AtLeast(modes, 1));
        Guard.Finite(time);
        if (Array.Find(known.Terms, term => !CheckedHamiltonian.IsDiagonal(term)) is not { } moving)
        {
            return Circuit(hamiltonian, modes, time, steps: 1, order: 1);
        }

        if (known.NotQuadratic is { } other)
        {
            throw Guard.Invalid(
                nameof(hamiltonian),
                $"An exact circuit needs every term to have two factors, or every term to be diagonal. But {other} does not have two factors, and {moving} is not diagonal. Trotter.Circuit takes sums of both kinds."
            );
        }

        Circuit circuit = ConstantPhase(known.Constant, modes, time);
        foreach (QuadraticBlock block in QuadraticBlock.Of(known.Scaled.Terms, modes).Where(block => block.Terms.Length > 0))
        {
            circuit.Add(QuadraticCircuit.Of(block, Guard.Finite(time * known.Unit, "time times the energies")), block.Modes);
        }

        return circuit;
    }

    /// <summary>A circuit that so far only multiplies by e^(−i · energy · time).</summary>
    internal static Circuit ConstantPhase(double energy, int modes, double time)
    {
        Complex phase = Phase.Of(Guard.Finite(-energy * time, "the constant term times the time"));
        return phase == 1
            ? new Circuit(modes)
            : new Circuit(modes).Add(
                Gate.Fermionic(MathNet.Numerics.LinearAlgebra.Matrix<Complex>.Build.DenseDiagonal(2, phase), "GlobalPhase"),
                0
            );
    }

    /// <summary>The layers of one step, each with its share of the step's time.</summary>
    private static (int Layer, double Share)[] Formula(int layers, int order)
    {
        IEnumerable<int> forth = Enumerable.Range(0, layers);
        IEnumerable<(int, double)> Symmetric(double share) => forth.Concat(forth.Reverse()).Select(layer => (layer, share / 2));
        double outer = 1 / (4 - Math.Cbrt(4));
        return order switch
        {
            1 => [.. forth.Select(layer => (layer, 1.0))],
            2 => [.. Merged(Symmetric(1))],
            4 => [.. Merged(((double[])[outer, outer, 1 - (4 * outer), outer, outer]).SelectMany(Symmetric))],
            _ => throw Guard.OutOfRange(nameof(order), $"order must be 1, 2 or 4, but is {order}."),
        };
    }

    private static IEnumerable<(int Layer, double Share)> Merged(IEnumerable<(int Layer, double Share)> stages)
    {
        (int held, double sum) = (-1, 0);
        foreach ((int layer, double share) in stages.Append((-1, 0)))
        {
            if (layer != held && held >= 0)
            {
                yield return (held, sum);
            }

            (held, sum) = (layer, layer == held ? sum + share : share);
        }
    }
}
