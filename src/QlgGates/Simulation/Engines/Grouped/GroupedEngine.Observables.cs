using MathNet.Numerics.LinearAlgebra;
using QlgGates.Algebra;
using QlgGates.Kernels;
using QlgGates.Machine;

namespace QlgGates.Simulation.Engines;

// Occupations, density matrices, and reading in parts.
internal sealed unsafe partial class GroupedEngine
{
    public override int Parts => PartsOf(Size);

    private AmplitudeBlock[] Blocks => [new(_buffer.Data, _product, _layout.StoredModes(), _layout.IsFermionic)];

    public override void VisitPart(int part, AmplitudeVisitor visit)
    {
        (long start, int count) = PartOf(Size, part);
        for (var cursor = new GroupedCursor(_layout, _product, start); count > 0; count--, cursor.Advance())
        {
            if (_buffer.Data[cursor.Position] is var amplitude && amplitude != 0)
            {
                visit(cursor.Occupied, cursor.Sign * amplitude);
            }
        }
    }

    public override double PartWeight(int part)
    {
        (long start, int count) = PartOf(Size, part);
        double weight = 0;
        for (var cursor = new GroupedCursor(_layout, _product, start); count > 0; count--, cursor.Advance())
        {
            weight += Squares.Of(_buffer.Data + cursor.Position);
        }

        return weight;
    }

    /// <summary>In the order of storage, since any order will do.</summary>
    public override void Project(int[] measured, int[] found)
    {
        var outcome = new Outcome(Modes, Array.ConvertAll(measured, _layout.Stored), Array.ConvertAll(found, _layout.Stored));
        int particles = ParticleNumbers[0];
        Workers.ForGrains(Size, (start, count) =>
        {
            int[] occupied = new int[particles];
            _product.Unrank(start, occupied);
            foreach (ref Complex amplitude in _buffer.Slice(start, count))
            {
                amplitude = outcome.Allows(occupied) ? amplitude : 0;
                _product.Advance(occupied);
            }
        });
    }

    /// <summary>Most of a sector lies outside the block, so a long range is found by visiting the parts that reach it.</summary>
    public override void Read(int particles, long start, Span<Complex> destination)
    {
        if (destination.Length < KernelSettings.Current.Grain || particles != ParticleNumbers[0])
        {
            base.Read(particles, start, destination);
            return;
        }

        int[] first = SectorBasis.Occupied(particles, start),
            last = SectorBasis.Occupied(particles, start + destination.Length - 1);
        (int firstPart, int lastPart, var choose) = (PartHolding(first), PartHolding(last), new Binomials(Modes, particles));
        destination.Clear();
        fixed (Complex* pinned = destination)
        {
            Complex* copy = pinned;
            Workers.For(lastPart + 1 - firstPart, destination.Length, item =>
            {
                bool isWithin = item > 0 && firstPart + item < lastPart;
                VisitPart(firstPart + item, (occupied, amplitude) =>
                {
                    if (isWithin || (Occupancy.Compare(occupied, first) >= 0 && Occupancy.Compare(occupied, last) <= 0))
                    {
                        copy[choose.Position(occupied) - start] = amplitude;
                    }
                });
            });
        }
    }

    public override double[] Occupations()
    {
        double[] occupations = SectorOccupations.Of(_buffer.Data, _product);
        Array.Sort(_layout.StoredModes(), occupations);
        return occupations;
    }

    public override Matrix<double> PairDensity(Bins bins) => new BlockDensities(this, Blocks).Pairs(bins);

    public override Matrix<double> PairCorrelations() => new BlockDensities(this, Blocks).PairCorrelations();

    public override Matrix<Complex> OneBodyDensity() => new BlockDensities(this, Blocks).OneBody();

    public override Complex[,,,] TwoBodyDensity() => new BlockDensities(this, Blocks).TwoBody();

    public override Complex[] CoherenceByDistance(int cell) => new BlockDensities(this, Blocks).CoherenceByDistance(cell);

    public override double Entropy(int[] region) => BlockEntanglement.Entropy(this, Blocks, region);

    /// <summary>The last part that starts no later than a state, or the first part.</summary>
    private int PartHolding(int[] occupied)
    {
        int low = 0;
        for (int high = Parts - 1; low < high;)
        {
            int middle = (low + high + 1) / 2;
            var cursor = new GroupedCursor(_layout, _product, PartOf(Size, middle).Start);
            (low, high) = Occupancy.Compare(cursor.Occupied, occupied) <= 0 ? (middle, high) : (low, middle - 1);
        }

        return low;
    }
}
