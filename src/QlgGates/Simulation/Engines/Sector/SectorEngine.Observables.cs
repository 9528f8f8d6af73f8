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

    public override Complex[] Coherences(int cell, int p, int q)
    {
        if (Sectors is not [{ Particles: 1, Buffer: var orbital }])
        {
            return base.Coherences(cell, p, q);
        }

        var coherences = new Complex[Modes / cell];
        Span<Complex> values = orbital.Slice(0, Modes);
        for (int index = 0; index < coherences.Length; index++)
        {
            coherences[index] = Complex.Conjugate(values[(index * cell) + p]) * values[(index * cell) + q];
        }

        return coherences;
    }

    /// <summary>One particle is its own column. Two have one for each mode: what is left when that mode is emptied.</summary>
    public override DensityColumns Columns() =>
        Sectors switch
        {
            [{ Particles: 1 }] => new(1, (_, column) => Read(1, 0, column)),
            [{ Particles: 2, Buffer: var pairs }] => new(Modes, (mode, column) =>
            {
                Read(2, (long)mode * (mode - 1) / 2, column[..mode]);
                column[mode] = 0;
                for (int higher = mode + 1; higher < Modes; higher++)
                {
                    column[higher] = -pairs[((long)higher * (higher - 1) / 2) + mode];
                }
            }),
            _ => base.Columns(),
        };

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
