using MathNet.Numerics.LinearAlgebra;
using QlgGates.Algebra;
using QlgGates.Circuits;
using QlgGates.Simulation;
using QlgGates.Simulation.Engines;

namespace QlgGates.Hamiltonians;

/// <summary>Takes ψ and λ = Hψ back through a circuit, and reads each derivative as 2 Re ⟨λ|K|ψ⟩ just after its gate.</summary>
/// <remarks>
/// K is the gate's <see cref="Gate.Tangents"/>. Gates are undone only once one is reached that does not commute with them, so
/// a whole layer is read in one trip through the states and undone in another.
/// </remarks>
/// <param name="circuit">The circuit.</param>
/// <param name="state">ψ after it.</param>
/// <param name="image">λ, in units.</param>
/// <param name="unit">The energy of that unit.</param>
internal sealed class BackwardSweep(Circuit circuit, Register state, Register image, double unit)
{
    /// <summary>The most gates whose derivatives wait to be read. It bounds the operator that reads them.</summary>
    private const int MostWaiting = 10_000;

    private readonly List<(FermionOperator Tangent, double[] Derivatives, int Gate)> _unread = [];
    private readonly Dictionary<Gate, (Gate Inverse, FermionOperator[] Tangents)> _known = [];

    // The modes that the gates still to undo name, and those among them that they change.
    private readonly HashSet<int> _named = [],
        _changed = [];
    private Circuit _undo = new(circuit.Modes);

    /// <summary>Whether one of those gates changes bare qubits, and so the signs of the gates that reach across them.</summary>
    private bool _changesStrings;

    public double[] ByAngle { get; } = new double[circuit.Count];

    public double[] BySecondAngle { get; } = new double[circuit.Count];

    public void Run(IProgress<double>? progress, CancellationToken cancellationToken)
    {
        int index = circuit.Count;
        foreach (
            PlacedGate placed in circuit
                .Runs.Reverse()
                .SelectMany(run => Enumerable.Range(0, run.Count).Reverse().Select(run.Make))
        )
        {
            cancellationToken.ThrowIfCancellationRequested();
            (Gate gate, IReadOnlyList<int> modes) = (placed.Gate, placed.Modes);
            if (!_known.TryGetValue(gate, out (Gate Inverse, FermionOperator[] Tangents) own))
            {
                _known[gate] = own = (gate.Inverse(), gate.Tangents());
            }

            bool isDiagonal =
                    gate.Pattern.IsDiagonal && own.Tangents.All(tangent => tangent.Terms.All(CheckedHamiltonian.IsDiagonal)),
                needsQubits = gate.IsOnQubits && !isDiagonal,
                commutes = isDiagonal ? !_changed.Overlaps(modes) : !needsQubits && !_changesStrings && !_named.Overlaps(modes);
            if (own.Tangents.Length > 0 && (!commutes || _unread.Count >= MostWaiting))
            {
                Read();
                state.Apply(_undo, cancellationToken: cancellationToken);
                image.Apply(_undo, cancellationToken: cancellationToken);
                (_undo, _changesStrings) = (new Circuit(circuit.Modes), false);
                _named.Clear();
                _changed.Clear();
                _known.Clear();
                progress?.Report(1 - ((double)index / circuit.Count));
            }

            index--;
            foreach ((FermionOperator tangent, double[] derivatives) in own.Tangents.Zip([ByAngle, BySecondAngle]))
            {
                if (needsQubits)
                {
                    derivatives[index] = OnQubits(tangent, modes);
                }
                else
                {
                    _unread.Add((tangent.Relabelled(modes), derivatives, index));
                }
            }

            _undo.Add(own.Inverse, modes);
            _named.UnionWith(modes);
            _changed.UnionWith(gate.Pattern.IsDiagonal ? [] : modes);
            _changesStrings |= gate.IsOnQubits && !gate.Pattern.IsDiagonal;
        }

        Read();
        progress?.Report(1);
    }

    private void Read()
    {
        if (_unread.Count == 0)
        {
            return;
        }

        var products = new TermSum<Ladder>();
        foreach (Term<Ladder> term in _unread.SelectMany(entry => entry.Tangent.Terms).Where(term => products[term.Factors] == 0))
        {
            products.Add(1, term.Factors);
        }

        using Register.Lease ket = state.Borrow(),
            bra = image.Borrow();
        Complex[] found = ((IOperandEngine)ket.Engine).TermMeans(new FermionOperator(products), (IOperandEngine)bra.Engine);
        var means = products
            .Terms.Zip(found)
            .ToDictionary(pair => pair.First.Factors, pair => pair.Second, TermSum<Ladder>.Comparer);
        foreach ((FermionOperator tangent, double[] derivatives, int gate) in _unread)
        {
            derivatives[gate] = 2 * unit * tangent.Terms.Sum(term => (term.Coefficient * means[term.Factors]).Real);
        }

        _unread.Clear();
    }

    /// <summary>
    /// On bare qubits K would need a term for every pattern of its string. But K = iG is s (V − V†)/2 for the gate
    /// V = exp(i asin(G/s)), where s is at least the norm of G, and that gate is applied in place.
    /// </summary>
    private double OnQubits(FermionOperator tangent, IReadOnlyList<int> modes)
    {
        Matrix<Complex> generator =
            Matrix<Complex>.Build.DenseOfMatrix(tangent.ToMatrix(modes.Count, BitOrder.ModeZeroHighest)) / Complex.ImaginaryOne;
        double size = 2 * generator.FrobeniusNorm();
        if (size == 0)
        {
            return 0;
        }

        void Turn(int power)
        {
            Matrix<Complex> gate = GeneratorExponential.OfMatrix(generator / size, level => Phase.Of(power * Math.Asin(level)));
            state.Apply(new Circuit(state.Modes).Add(Gate.Unitary(gate), modes));
        }

        Turn(1);
        Complex ahead = image.Overlap(state);
        Turn(-2);
        Complex behind = image.Overlap(state);
        Turn(1);
        return unit * size * (ahead - behind).Real;
    }
}
