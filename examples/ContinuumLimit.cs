#:project ../src/QlgGates/QlgGates.csproj
#:property PublishAot=false

// As its spacing shrinks, the lattice gas approaches the evolution under the Dirac Hamiltonian σ_z p + σ_x m.
using System.Numerics;
using QlgGates.Algebra;
using QlgGates.Dirac;
using QlgGates.Hamiltonians;
using QlgGates.Simulation;

const double Length = 16,
    Mass = 1,
    Time = 4;

Console.WriteLine("sites  spacing  norm of the difference");
foreach (int sites in (int[])[64, 128, 256, 512, 1024])
{
    double spacing = Length / sites;
    var lattice = new DiracLattice(sites, mass: Mass * spacing);
    using Register gas = Register.Slater(lattice.Modes, [lattice.Packet(sites / 2, 1 / spacing, spacing, Spin.Up)]);
    using Register continuum = gas.Clone();
    gas.Apply(lattice.Step(), times: (int)Math.Round(Time / spacing));
    continuum.Evolve(DiracHamiltonian(lattice, spacing), Time);
    Console.WriteLine($"{sites,5}  {spacing:F5}  {Math.Sqrt(2 - (2 * continuum.Overlap(gas).Real)):F5}");
}

// The momentum is a central difference of order 8, whose own error is far below the lattice gas's.
static FermionOperator DiracHamiltonian(DiracLattice lattice, double spacing)
{
    double[] weights = [4.0 / 5, -1.0 / 5, 4.0 / 105, -1.0 / 280];
    FermionOperator Hop(int to, Spin toSpin, int from, Spin fromSpin) =>
        FermionOperator.Create(lattice.Mode(to, toSpin))
        * FermionOperator.Annihilate(lattice.Mode(from % lattice.Sites, fromSpin));
    FermionOperator half = 0;
    for (int site = 0; site < lattice.Sites; site++)
    {
        half += Mass * Hop(site, Spin.Up, site, Spin.Down);
        for (int far = site + 1; far <= site + weights.Length; far++)
        {
            var momentum = new Complex(0, -weights[far - site - 1] / spacing);
            half += momentum * (Hop(site, Spin.Up, far, Spin.Up) - Hop(site, Spin.Down, far, Spin.Down));
        }
    }

    return half + half.Adjoint();
}
