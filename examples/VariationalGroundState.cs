#:project ../src/QlgGates/QlgGates.csproj
#:property PublishAot=false

// Layers of hops and on-site phases are tuned by their gradients, towards the ground state of a Hubbard chain.
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Optimization;
using QlgGates.Algebra;
using QlgGates.Circuits;
using QlgGates.Hamiltonians;
using QlgGates.Simulation;

const int Sites = 6,
    Layers = 4;
var chain = SiteGrid.Chain(Sites);
FermionOperator hamiltonian = Hamiltonian.Hubbard(chain, hopping: 1, interaction: 4);

// The circuit starts from the ground state without interaction.
using Register start = Register.Occupied(ModeGroups.Spins(Sites), [.. Enumerable.Range(0, Sites)]);
using Register exact = start.Clone();
start.ToGroundState(Hamiltonian.Hubbard(chain, hopping: 1, interaction: 0));
double lowest = exact.ToGroundState(hamiltonian);

(Func<double, Gate> Gate, int[] Modes)[] layer =
[
    .. Enumerable.Range(0, Sites).Select(site => Slot(Gate.NumberNumber, 2 * site, (2 * site) + 1)),
    .. Enumerable.Range(0, 2 * (Sites - 1)).OrderBy(mode => mode / 2 % 2).Select(mode => Slot(Gate.Tunneling, mode, mode + 2)),
];

int calls = 0;
IObjectiveFunction energy = ObjectiveFunction.Gradient(angles =>
{
    EnergyGradient gradient = start.Gradient(Ansatz(angles), hamiltonian);
    if (int.IsPow2(++calls))
    {
        Console.WriteLine($"gradient {calls,4}: energy {gradient.Energy:F6}");
    }

    return (gradient.Energy, Vector<double>.Build.DenseOfEnumerable(gradient.ByAngle));
});
var minimiser = new BfgsMinimizer(gradientTolerance: 1e-3, parameterTolerance: 1e-8, functionProgressTolerance: 1e-8);
MinimizationResult best = minimiser.FindMinimum(energy, Vector<double>.Build.Dense(Layers * layer.Length, 0.1));

start.Apply(Ansatz(best.MinimizingPoint));
Console.WriteLine(
    $"{best.MinimizingPoint.Count} angles reach {best.FunctionInfoAtMinimum.Value:F6}; the ground state has {lowest:F6}."
);
Console.WriteLine($"Fidelity: {Math.Pow(exact.Overlap(start).Magnitude, 2):F4}");

static (Func<double, Gate>, int[]) Slot(Func<double, Gate> gate, params int[] modes) => (gate, modes);

Circuit Ansatz(Vector<double> angles)
{
    var circuit = new Circuit(2 * Sites);
    for (int i = 0; i < angles.Count; i++)
    {
        circuit.Add(layer[i % layer.Length].Gate(angles[i]), layer[i % layer.Length].Modes);
    }

    return circuit;
}
