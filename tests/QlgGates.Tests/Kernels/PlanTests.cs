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
        foreach (Operation[] operations in new[] { step, step.Inverse() }.Select(circuit => Plan.For(circuit).Operations))
        {
            Assert.Equal([sites, sites], Layering.Of(operations).Select(layer => layer.Count));
            Assert.Single(operations, operation => operation.High - operation.Low > 1);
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
        Operation only = Assert.Single(Plan.For(circuit).Operations);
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
        Segment stream = Assert.Single(Plan.For(new DiracLattice(50, 0).StreamUp()).Segmentes, segment =>
            segment.Operations.Count > 0
        );
        Assert.All(Enumerable.Range(0, 50), site => Assert.Equal(((2 * site) + 2) % 100, stream.Permutation.Targets[2 * site]));
    }
}
