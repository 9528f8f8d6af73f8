using MathNet.Numerics.LinearAlgebra;
using QlgGates.Algebra;
using QlgGates.Kernels;
using QlgGates.Machine;

namespace QlgGates.Simulation.Engines;

// Density matrices, measurement, and reading in parts.
internal sealed unsafe partial class DenseEngine
{
    public override int Parts => PartsOf(Size);

    private AmplitudeBlock[] Blocks =>
        Array.ConvertAll(ParticleNumbers, particles => AmplitudeBlock.OfVector(_buffer.Data, Modes, particles));

    public override void VisitPart(int part, AmplitudeVisitor visit)
    {
        (long index, int count) = PartOf(Size, part);
        int[] occupied = new int[Modes];
        foreach (Complex amplitude in _buffer.Slice(index, count))
        {
            if (amplitude != 0)
            {
                visit(Occupancy.FromBits(index, occupied), amplitude);
            }

            index++;
        }
    }

    public override double PartWeight(int part)
    {
        (long start, int count) = PartOf(Size, part);
        return VectorLoops.Overlap(_buffer.Slice(start, count), _buffer.Slice(start, count)).Real;
    }

    public override void Project(int[] measured, int[] found)
    {
        (long mask, long bits) = (Occupancy.ToBits(measured), Occupancy.ToBits(found));
        Workers.ForGrains(Size, (index, count) =>
        {
            foreach (ref Complex amplitude in _buffer.Slice(index, count))
            {
                amplitude = (index++ & mask) == bits ? amplitude : 0;
            }
        });
    }

    public override Complex QubitCoherence(int mode) => Workers.SumGrains(Size / 2, (start, count) =>
        {
            (Complex sum, long bit) = (0, 1L << mode);
            for (long pair = start; pair < start + count; pair++)
            {
                Complex* empty = _buffer.Data + pair + (pair & -bit);
                sum += Complex.Conjugate(*empty) * empty[bit];
            }

            return sum;
        });

    public override Matrix<double> PairDensity(Bins bins)
    {
        Matrix<double> pairs = Matrices.Square<double>(bins.Count);
        new PairSums(bins.ByMode(), pairs.AsColumnMajorArray(), bins.Count).Add(_buffer);
        return Matrices.AddAdjoint(pairs);
    }

    public override Matrix<Complex> OneBodyDensity() => new BlockDensities(this, Blocks).OneBody();

    public override Complex[,,,] TwoBodyDensity() => new BlockDensities(this, Blocks).TwoBody();

    public override double Entropy(int[] region) => BlockEntanglement.Entropy(this, Blocks, region);
}
