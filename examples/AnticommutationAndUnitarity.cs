#:project ../src/QlgGates/QlgGates.csproj
#:property PublishAot=false

// The checks that belong in your own tests, and what a failure looks like.
using QlgGates.Algebra;
using QlgGates.Circuits;
using QlgGates.Dirac;
using QlgGates.Simulation;
using QlgGates.Verification;

FermionOperator a = FermionOperator.Annihilate(2);
Console.WriteLine($"{{a, a†}} = {FermionOperator.Anticommutator(a, a.Adjoint()).NormalOrdered()}\n");

var lattice = new DiracLattice(sites: 3000, mass: 0.4);
Circuit exchanged = lattice.Collide().Add(lattice.StreamDown()).Add(lattice.StreamUp());

CheckResult[] checks =
[
    Verify.Anticommutation(modes: 200),
    Verify.Anticommutation(modes: 200, Backend.Sector),
    Verify.TriIdempotence(Gate.Collide(epsilon: 0.4, xi: 0.2).Generator!),
    Verify.Unitarity(lattice.Step()),
    Verify.Equivalence(lattice.Step(), exchanged),
];
foreach (CheckResult check in checks)
{
    Console.WriteLine(check);
    check.ThrowIfFailed();
}

Console.WriteLine("\nQubit lowering operators have no Jordan–Wigner string, so they must fail:");
PauliOperator[] lowering = [PauliOperator.Parse("0.5 [X0] + 0.5j [Y0]"), PauliOperator.Parse("0.5 [X1] + 0.5j [Y1]")];
Console.WriteLine(Verify.Anticommutation(lowering));

Console.WriteLine("\nSo must a phase of 1e-9 on one doubly occupied site in 3,000:");
Console.WriteLine(Verify.Equivalence(lattice.Step(), exchanged.Add(Gate.NumberNumber(1e-9), 246, 247)));
