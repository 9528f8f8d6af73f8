using MathNet.Numerics.LinearAlgebra;
using QlgGates.Algebra;
using QlgGates.Kernels;
using QlgGates.Machine;

namespace QlgGates.Simulation.Engines;

// Density matrices, and reading in parts.
internal sealed partial class SectorEngine
{
    public override int Parts => Sectors.Sum(sector => PartsOf(sector.Length));

    private AmplitudeBlock[] Blocks => [.. Sectors.Select(AmplitudeBlock.Of)];

    public override void VisitPart(int part, AmplitudeVisitor visit)
    {
        foreach (Complex amplitude in Part(part, out int[] occupied))
        {
            if (amplitude != 0)
            {
                visit(occupied, amplitude);
            }

            Occupancy.Advance(occupied);
        }
    }

    public override double PartWeight(int part)
    {
        Span<Complex> amplitudes = Part(part, out _);
        return VectorLoops.Overlap(amplitudes, amplitudes).Real;
    }

    public override void Project(int[] measured, int[] found)
    {
        var outcome = new Outcome(Modes, measured, found);
        Workers.For(Parts, Size, part =>
        {
            foreach (ref Complex amplitude in Part(part, out int[] occupied))
            {
                amplitude = outcome.Allows(occupied) ? amplitude : 0;
                Occupancy.Advance(occupied);
            }
        });
    }

    public override Matrix<double> PairDensity(Bins bins) => new BlockDensities(this, Blocks).Pairs(bins);

    public override Matrix<double> PairCorrelations() => new BlockDensities(this, Blocks).PairCorrelations();

    public override Matrix<Complex> OneBodyDensity() => new BlockDensities(this, Blocks).OneBody();

    public override Complex[,,,] TwoBodyDensity() => new BlockDensities(this, Blocks).TwoBody();

    public override Complex[] CoherenceByDistance(int cell) => new BlockDensities(this, Blocks).CoherenceByDistance(cell);

    public override double Entropy(int[] region) => BlockEntanglement.Entropy(this, Blocks, region);

    /// <summary>The amplitudes of a part, and the modes of its first state.</summary>
    private Span<Complex> Part(int part, out int[] occupied)
    {
        int index = 0;
        for (; part >= PartsOf(Sectors[index].Length); index++)
        {
            part -= PartsOf(Sectors[index].Length);
        }

        SectorBuffer sector = Sectors[index];
        (long start, int count) = PartOf(sector.Length, part);
        sector.Choose.Unrank(sector.Start + start, Modes, occupied = new int[sector.Particles]);
        return sector.Buffer.Slice(start, count);
    }
}
