using QlgGates.Machine;
using QlgGates.Planning;

namespace QlgGates.Tests.Kernels;

public class PlanTests
{
    [Theory]
    [InlineData(64, Statistics.Fermion)]
    [InlineData(33, Statistics.Fermion)]
    [InlineData(64, Statistics.HardCoreBoson)]
    public void TheDiracStepAndItsInverseAreTwoLayersWithOneDistantGate(int sites, Statistics statistics)
    {
        Circuit step = new DiracLattice(
            sites,
            SiteField.From(site => 0.01 * site),
            potential: 0.1,
            statistics: statistics
        ).Step();
        foreach (CircuitShape shape in new[] { step, step.Inverse() }.Select(circuit => Plan.For(circuit).Shape))
        {
            Assert.Equal([sites, sites], shape.Layers.Select(layer => layer.Length));
            Assert.Single(shape.Operations, operation => operation.High - operation.Low > 1);
        }
    }

    [Fact]
    public void GatesOnTheSameModesFuseAndThoseThatCancelVanish()
    {
        Circuit circuit = new Circuit(4)
            .Add(Gate.Number(1), 3)
            .Add(Gate.Givens(1, 2), 0, 3)
            .Add(Gate.Swap(0, 1), 1, 2)
            .Add(Gate.NumberNumber(1), 3, 0)
            .Add(Gate.Swap(0, 1), 2, 1)
            .Add(Gate.Number(1), 0);
        OperationShape only = Assert.Single(Plan.For(circuit).Shape.Operations);
        Assert.Equal((0, 3), (only.Low, only.High));
    }

    [Fact]
    public void ACircuitIsPlannedAgainOnlyAfterItChanges()
    {
        Circuit circuit = new Circuit(2).Add(Gate.Swap(0, 1), 0, 1);
        Assert.Same(Plan.For(circuit), Plan.For(circuit));

        using Register state = Register.Occupied(2, [0]);
        state.Apply(circuit);
        state.Apply(circuit.Add(Gate.Number(Math.PI), 0));
        Assert.Equal(-1, state.Amplitude([0]));
    }

    [Fact]
    public void AStreamIsOnePermutation()
    {
        CircuitShape shape = Plan.For(new DiracLattice(50, 0).StreamUp()).Shape.Unrouted;
        Assert.Equal(
            Enumerable.Range(0, 50).Select(site => (2 * site, ((2 * site) + 2) % 100)),
            shape.PermutationOf(Assert.Single(shape.Operations)).Moves.Order()
        );
    }

    [Theory]
    [InlineData(Backend.Sector)]
    [InlineData(Backend.Dense)]
    [InlineData(Backend.Sparse)]
    public void CircuitsThatDifferInTheirParametersShareAShapeButNotTheirNumbers(Backend backend)
    {
        static Circuit Build(double angle) =>
            new DiracLattice(5, SiteField.From(site => angle * site), potential: angle)
                .Step()
                .Add(Gate.Givens(angle, 1), 7, 2)
                .Add(Gate.DoubleExcitation(angle), 0, 9, 4, 5);

        using IDisposable settings = new KernelSettings { Strategy = Strategy.Windows }.Use();
        Circuit[] circuits = [Build(0.3), Build(0.5), Build(-1.1)];
        foreach (Circuit circuit in circuits)
        {
            using Register state = Register.Random(10, 3, 1, backend);
            PlainState expected = new PlainState(state).Apply(circuit, 2);
            state.Apply(circuit, 2);
            Close.To(expected, state);
        }

        // Other tests plan circuits too, and may push a shape out between two of these.
        Assert.Contains(Enumerable.Range(1, 20), i => Plan.For(Build(0.01 * i)).Shape == Plan.For(Build(0.7)).Shape);
        Assert.NotSame(Plan.For(circuits[0]).Shape, Plan.For(Build(0.3).Add(Gate.Number(1), 0)).Shape);
    }

    [Fact]
    public void AFewGatesOnTwoBillionModesArePlannedByTheGates()
    {
        const int Last = int.MaxValue - 1;
        Circuit circuit = new Circuit(int.MaxValue)
            .Add(Gate.Swap(0, 1), 0, Last)
            .Add(Gate.Swap(0, 1), Last, 5)
            .Add(Gate.Tunneling(Math.PI / 2), 5, 1_000_000_000);
        using Register state = Register.Occupied(int.MaxValue, [0, 7], Backend.Sparse);
        state.Apply(circuit);
        Assert.Equal(Complex.ImaginaryOne, state.Amplitude([1_000_000_000, 7]));
    }
}
