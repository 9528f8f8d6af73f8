using QlgGates.Formats;
using QlgGates.Hamiltonians;
using QlgGates.Verification;

namespace QlgGates.Tests.Hamiltonians;

public class TrotterTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(4)]
    public void TheErrorFallsWithTheStatedOrder(int order)
    {
        var random = new Random(order);
        FermionOperator[] hamiltonians =
        [
            Hamiltonian.Hubbard(SiteGrid.Chain(3, periodic: true), 1, 2, 0.3) + 5,
            random.Hamiltonian(6, 14, hops: 3) + FermionOperator.Parse("0.3j [0^ 2^ 5^ 1 3 4] - 0.3j [4^ 3^ 1^ 5 2 0]"),
            random.Hamiltonian(6, 8) + FermionOperator.Parse("0.4j [3^ 1^] - 0.4j [1 3] + [0^ 2^ 4^ 5] + [5^ 4 2 0]"),
        ];
        Assert.All(hamiltonians, hamiltonian =>
        {
            double Error(int steps) =>
                (
                    Trotter.Circuit(hamiltonian, 6, 0.7, steps, order).ToMatrix() - Exact.Propagator(hamiltonian, 6, 0.7)
                ).FrobeniusNorm();
            Assert.InRange(Math.Log2(Error(6) / Error(12)), order - 0.1, order + 0.1);
        });
    }

    [Fact]
    public void AHubbardCircuitIsLayersOfNamedGatesThatRunOnGroupsVerifyAndExport()
    {
        FermionOperator hamiltonian = Hamiltonian.Hubbard(SiteGrid.Rectangle(2, 2), 1, 4) + 2;
        Circuit circuit = Trotter.Circuit(hamiltonian, 8, 0.5, steps: 10);
        Assert.Equal(
            new Dictionary<string, int>
            {
                ["GlobalPhase"] = 1,
                ["NumberNumber"] = 40,
                ["Tunneling"] = 4 * (11 + 20),
            },
            circuit.GateCounts()
        );
        Assert.True(Verify.Unitarity(circuit) is { Passed: true, Proven: true });

        using Register state = Register.Occupied(ModeGroups.Spins(4), [0, 3, 4]),
            exact = state.Clone(),
            imported = state.ToBackend(Backend.Dense);
        state.Apply(circuit);
        exact.Evolve(hamiltonian, 0.5);
        imported.Apply(OpenQasm.Import(OpenQasm.Export(circuit, QasmVersion.Two).Text));
        Close.To(1, exact.Overlap(state), 2e-3);
        Close.To(1, imported.Overlap(state).Magnitude, 1e-10);
    }

    [Fact]
    public void QuadraticAndDiagonalOperatorsHaveExactCircuits()
    {
        var random = new Random(5);
        for (int trial = 0; trial < 60; trial++)
        {
            int modes = 1 + (trial % 6);
            FermionOperator Terms(int count, Func<FermionOperator> term) =>
                FermionOperator.Sum(Enumerable.Range(0, count).Select(_ => random.Complexes(1)[0] * term())) is var half
                    ? half + half.Adjoint()
                    : null;
            FermionOperator Number() => FermionOperator.Number(random.Next(modes));
            FermionOperator free = random.Hamiltonian(modes, random.Next(8), hops: 1),
                pairing = Terms(random.Next(1, 4), () =>
                    FermionOperator.Create(random.Next(modes)) * FermionOperator.Create(random.Next(modes))
                );
            foreach (
                FermionOperator hamiltonian in (FermionOperator[])
                    [free, pairing, free + pairing, 3 + Terms(6, () => Number() * Number() * Number())]
            )
            {
                double time = random.Angle();
                Close.To(Exact.Propagator(hamiltonian, modes, time), Trotter.Exact(hamiltonian, modes, time).ToMatrix(), 1e-11);
            }
        }
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1e-3)]
    [InlineData(0.5)]
    public void KitaevsChainIsExactWithItsZeroModes(double potential)
    {
        FermionOperator pairs = FermionOperator.Sum(
                Enumerable.Range(0, 5).Select(site => FermionOperator.Parse($"[{site} {site + 1}]"))
            ),
            chain = Hamiltonian.Spinless(SiteGrid.Chain(6), 1, 0, potential) + pairs + pairs.Adjoint();
        Close.To(Exact.Propagator(chain, 6, 2), Trotter.Exact(chain, 6, 2).ToMatrix(), 1e-11);
    }

    [Fact]
    public void AnExactCircuitKeepsTheSpinsApartAndRunsOnADeterminant()
    {
        FermionOperator hamiltonian = Hamiltonian.Hubbard(SiteGrid.Chain(6, periodic: true), 1, 0) + 1;
        using Register state = Register.Occupied(ModeGroups.Spins(6), [0, 1, 4]),
            determinant = state.ToBackend(Backend.Slater),
            exact = state.Clone();
        exact.Evolve(hamiltonian, 3);
        Assert.All([state, determinant], register =>
        {
            register.Apply(Trotter.Exact(hamiltonian, 12, 3));
            Close.To(1, exact.Overlap(register));
        });
    }

    [Fact]
    public void WhatMakesNoCircuitIsRefusedByName()
    {
        FermionOperator hubbard = Hamiltonian.Hubbard(SiteGrid.Chain(2), 1, 4),
            wide = FermionOperator.Parse("[7^ 6^ 5^ 4^ 3 2 1 0]");
        Refused.Naming("[7^ 6^ 5^ 4^ 3 2 1 0] has 8", () => Trotter.Circuit(wide + wide.Adjoint(), 8, 1));
        Refused.Naming("[2^] has 1", () => Trotter.Circuit(FermionOperator.Parse("[2^] + [2]"), 4, 1));
        Refused.Naming("[0^ 1]", () => Trotter.Circuit(FermionOperator.Parse("[0^ 1]"), 4, 1));
        Refused.Naming("is 3", () => Trotter.Circuit(hubbard, 4, 1, order: 3));
        Refused.Naming("is 0", () => Trotter.Circuit(hubbard, 4, 1, steps: 0));
        Refused.Naming("1000000000 steps", () => Trotter.Circuit(hubbard, 4, 1, steps: 1_000_000_000));
        Refused.Naming("mode 3", () => Trotter.Circuit(hubbard, 3, 1));
        Refused.Naming("[1^ 0^ 1 0]", () => Trotter.Exact(hubbard, 4, 1));
    }
}
