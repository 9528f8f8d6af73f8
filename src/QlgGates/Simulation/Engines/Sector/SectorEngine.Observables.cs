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
        (SectorBuffer sector, long start, int count) = Part(part);
        int[] occupied = new int[sector.Particles];
        sector.Choose.Unrank(sector.Start + start, Modes, occupied);
        foreach (Complex amplitude in sector.Buffer.Slice(start, count))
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
        (SectorBuffer sector, long start, int count) = Part(part);
        return VectorLoops.Overlap(sector.Buffer.Slice(start, count), sector.Buffer.Slice(start, count)).Real;
    }

    public override Matrix<double> PairDensity(Bins bins) => new BlockDensities(this, Blocks).Pairs(bins);

    public override Matrix<Complex> OneBodyDensity() => new BlockDensities(this, Blocks).OneBody();

    public override Complex[,,,] TwoBodyDensity() => new BlockDensities(this, Blocks).TwoBody();

    public override Complex[] CoherenceByDistance(int cell) => new BlockDensities(this, Blocks).CoherenceByDistance(cell);

    public override double Entropy(int[] region) => BlockEntanglement.Entropy(this, Blocks, region);

    private (SectorBuffer Sector, long Start, int Count) Part(int part)
    {
        int index = 0;
        for (; part >= PartsOf(Sectors[index].Length); index++)
        {
            part -= PartsOf(Sectors[index].Length);
        }

        (long start, int count) = PartOf(Sectors[index].Length, part);
        return (Sectors[index], start, count);
    }
}
