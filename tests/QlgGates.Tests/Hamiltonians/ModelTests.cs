using QlgGates.Hamiltonians;

namespace QlgGates.Tests.Hamiltonians;

public class ModelTests
{
    [Theory]
    [InlineData(5, 1, false)]
    [InlineData(3, 4, false)]
    [InlineData(3, 4, true)]
    [InlineData(2, 5, true)]
    [InlineData(1, 1, true)]
    public void OneParticleHasTheBandsOfItsGrid(int width, int height, bool periodic)
    {
        double[] Band(int length) =>
            [
                .. Enumerable
                    .Range(1, length)
                    .Select(k => -1.4 * Math.Cos(periodic && length > 2 ? Math.Tau * k / length : Math.PI * k / (length + 1))),
            ];
        using Register state = Register.Occupied(width * height, [0]);
        Close.To(
            Band(width).SelectMany(x => Band(height).Select(y => x + y - 0.2)).Order(),
            state.LowestEnergies(Hamiltonian.Spinless(SiteGrid.Rectangle(width, height, periodic), 0.7, 9, 0.2), width * height)
        );
    }

    [Fact]
    public void TheModelsAreTheirFormulas()
    {
        var bond = SiteGrid.FromBonds(3, [(2, 0)]);
        Assert.True(Hamiltonian.Spinless(bond, 2, 3).IsCloseTo(FermionOperator.Parse("-2 [0^ 2] - 2 [2^ 0] + 3 [0^ 0 2^ 2]")));
        Assert.True(
            Hamiltonian
                .Hubbard(SiteGrid.Chain(2), 2, 3, 5)
                .IsCloseTo(
                    FermionOperator.Parse(
                        "-2 [0^ 2] - 2 [2^ 0] - 2 [1^ 3] - 2 [3^ 1] + 3 [0^ 0 1^ 1] + 3 [2^ 2 3^ 3] - 5 [0^ 0] - 5 [1^ 1] - 5 [2^ 2] - 5 [3^ 3]"
                    )
                )
        );
    }

    [Fact]
    public void TensorsGiveTheirSumsTermByTerm()
    {
        var random = new Random(1);
        (var one, var two, var h, var eri) = (
            new Complex[3, 3],
            new Complex[3, 3, 3, 3],
            new double[3, 3],
            new double[3, 3, 3, 3]
        );
        (FermionOperator modes, FermionOperator orbitals) = (1.5, 1.5);
        for (int i = 0; i < 81; i++)
        {
            (int p, int q, int r, int s) = (i / 27, i / 9 % 3, i / 3 % 3, i % 3);
            (two[p, q, r, s], eri[p, q, r, s]) = (random.Complexes(1)[0], random.Angle());
            modes += two[p, q, r, s] * FermionOperator.Parse($"{p}^ {q}^ {r} {s}");
            foreach ((int a, int b) in ((int, int)[])[(0, 0), (0, 1), (1, 0), (1, 1)])
            {
                orbitals +=
                    eri[p, q, r, s] / 2 * FermionOperator.Parse($"{(2 * p) + a}^ {(2 * r) + b}^ {(2 * s) + b} {(2 * q) + a}");
            }

            if (i < 9)
            {
                (one[r, s], h[r, s]) = (random.Complexes(1)[0], random.Angle());
                modes += one[r, s] * FermionOperator.Parse($"{r}^ {s}");
                orbitals += h[r, s] * FermionOperator.Parse($"[{2 * r}^ {2 * s}] + [{(2 * r) + 1}^ {(2 * s) + 1}]");
            }
        }

        Assert.True(Hamiltonian.FromTensors(one, two, 1.5).IsCloseTo(modes));
        Assert.True(Hamiltonian.FromIntegrals(h, eri, 1.5).IsCloseTo(orbitals));
    }

    [Fact]
    public void BadModelsAreRefusedByValue()
    {
        Refused.Naming("is 0", () => SiteGrid.Chain(0));
        Refused.Naming("10000000000", () => SiteGrid.Rectangle(100_000, 100_000));
        Refused.Naming("(1, 3)", () => SiteGrid.FromBonds(3, [(1, 3)]));
        Refused.Naming("interaction", () => Hamiltonian.Hubbard(SiteGrid.Chain(2), 1, double.NaN));
        Refused.Naming("2×3", () => Hamiltonian.FromTensors(new Complex[2, 3]));
        Refused.Naming("2×2×2×1", () => Hamiltonian.FromIntegrals(new double[2, 2], new double[2, 2, 2, 1]));
        Refused.Naming("[1, 0] is NaN", () => Hamiltonian.FromIntegrals(
                new[,]
                {
                    { 0, 0 },
                    { double.NaN, 0 },
                }
            ));
    }
}
