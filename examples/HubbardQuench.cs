#:project ../src/QlgGates/QlgGates.csproj
#:property PublishAot=false

// A Hubbard chain starts in the Néel state, and its order melts. Trotter circuits are held against the exact evolution.
using QlgGates.Algebra;
using QlgGates.Circuits;
using QlgGates.Hamiltonians;
using QlgGates.Simulation;

const int Sites = 8;
const double Time = 2;
FermionOperator hamiltonian = Hamiltonian.Hubbard(SiteGrid.Chain(Sites), hopping: 1, interaction: 4);
int[] neel = [.. Enumerable.Range(0, Sites).Select(site => (2 * site) + (site % 2))];
using Register start = Register.Occupied(ModeGroups.Spins(Sites), neel);

using Register exact = start.Clone();
Console.WriteLine("time  staggered magnetisation");
for (int tick = 1; tick <= 8; tick++)
{
    exact.Evolve(hamiltonian, Time / 8);
    double[] occupations = exact.Occupations();
    Console.WriteLine($"{tick * Time / 8:F2}  {neel.Average(mode => occupations[mode] - occupations[mode ^ 1]),7:F4}");
}

Console.WriteLine("\nThe norm of the Trotter error. Twice the steps divide it by 2, 4 and 16.");
Console.WriteLine("steps   order 1   order 2   order 4");
foreach (int steps in (int[])[10, 20, 40, 80])
{
    Console.WriteLine($"{steps,5}  {Error(steps, 1):0.00e+00}  {Error(steps, 2):0.00e+00}  {Error(steps, 4):0.00e+00}");
}

double Error(int steps, int order)
{
    Circuit circuit = Trotter.Circuit(hamiltonian, 2 * Sites, Time, steps, order);
    using Register state = start.Clone();
    state.Apply(circuit);
    return Math.Sqrt(state.Amplitudes(Sites).Zip(exact.Amplitudes(Sites), (a, b) => Math.Pow((a - b).Magnitude, 2)).Sum());
}
