using CommunityToolkit.HighPerformance.Buffers;
using MathNet.Numerics.LinearAlgebra;
using QlgGates.Algebra;
using QlgGates.Machine;

namespace QlgGates.Simulation.Engines;

/// <summary>
/// An engine that stores amplitudes one by one. Everything is written here once, on visiting, looking up and adding
/// amplitudes; an engine overrides what its layout makes faster.
/// </summary>
internal abstract class AmplitudeEngine(int modes) : Engine(modes)
{
    public override bool StoresAmplitudes => true;

    /// <summary>Whether threads may write different amplitudes at the same time.</summary>
    protected virtual bool TakesParallelWrites => true;

    public abstract void Add(ReadOnlySpan<int> occupied, Complex amplitude);

    /// <summary>Copies amplitudes, in sector order, over zeros.</summary>
    public virtual void Write(int particles, long start, ReadOnlySpan<Complex> source)
    {
        int[] occupied = SectorBasis.Occupied(particles, start);
        for (int i = 0; i < source.Length; i++, Occupancy.Advance(occupied))
        {
            Add(occupied, source[i]);
        }
    }

    /// <summary>The positions of a sector that this process holds.</summary>
    public virtual (long Start, long End) Owned(int particles) => (0, SectorBasis.Count(Modes, particles));

    /// <summary>Sets every amplitude of a sector from its position.</summary>
    public void Fill(int particles, Func<long, Complex> amplitudeAt)
    {
        (long first, long end) = Owned(particles);
        using IDisposable? serial = TakesParallelWrites ? null : Parallelism.Limit(1);
        Workers.ForGrains(end - first, (start, count) =>
        {
            using SpanOwner<Complex> values = SpanOwner<Complex>.Allocate(count);
            for (int i = 0; i < count; i++)
            {
                values.Span[i] = amplitudeAt(first + start + i);
            }

            Write(particles, first + start, values.Span);
        });
    }

    /// <summary>Copies another engine's state over zeros.</summary>
    public virtual void Fill(Engine source) => source.VisitAll(TakesParallelWrites, Add);

    public override Engine Clone() => Filled(Empty(ParticleNumbers), clone => clone.Fill(this));

    public override Engine Applied(FermionOperator operation) => Filled(Empty([]), image => VisitImage(operation, image.Add));

    public override Complex Expectation(FermionOperator operation)
    {
        var mean = new CompensatedSum();
        VisitImage(operation, (occupied, amplitude) => mean.Add(Complex.Conjugate(Amplitude(occupied)) * amplitude));
        return mean.Value;
    }

    public override void Project(int[] measured, int[] found)
    {
        var outcome = new Outcome(Modes, measured, found);
        VisitAll(TakesParallelWrites, (occupied, amplitude) =>
        {
            if (!outcome.Allows(occupied))
            {
                Add(occupied, -amplitude);
            }
        });
    }

    /// <summary>One state is visited, and the other looked up. A determinant is far cheaper to visit than to look up.</summary>
    public override Complex Overlap(Engine ket) =>
        ket.StoresAmplitudes && ket.Size < Size ? Complex.Conjugate(ket.Overlap(this))
        : !ket.StoresAmplitudes && ket.MostNonzeros < 16 * MostNonzeros
            ? ket.SumOverAll(TakesParallelReads, (occupied, amplitude) => Complex.Conjugate(Amplitude(occupied)) * amplitude)
        : SumOverAll(ket.TakesParallelReads, (occupied, amplitude) => Complex.Conjugate(amplitude) * ket.Amplitude(occupied));

    public override double[] Occupations()
    {
        double[] occupations = new double[Modes];
        Visit(
            (occupied, amplitude) =>
            {
                foreach (int mode in occupied)
                {
                    occupations[mode] += amplitude.Squared();
                }
            }
        );
        return occupations;
    }

    public override Matrix<double> PairDensity(Bins bins) => Correlations.Pairs(this, bins);

    public override double Entropy(int[] region) => new Entanglement(this, region).Entropy();

    public override int[][] Sample(int shots, long seed)
    {
        double weight = SquaredNorm();
        return Sampler.Draw(this, shots, seed, 0, weight, weight);
    }

    /// <summary>Fills a new engine, and frees it if that fails.</summary>
    public static AmplitudeEngine Filled(AmplitudeEngine engine, Action<AmplitudeEngine> fill)
    {
        try
        {
            fill(engine);
            return engine;
        }
        catch
        {
            engine.Dispose();
            throw;
        }
    }

    /// <summary>Visits every contribution to the operator times the state. One basis state may receive several.</summary>
    protected virtual void VisitImage(FermionOperator operation, AmplitudeVisitor visit) =>
        OperatorAction.ByTerm(this, operation, visit);

    /// <summary>An engine of the same kind that holds zero, with room for these particle numbers.</summary>
    protected abstract AmplitudeEngine Empty(int[] particleNumbers);
}
