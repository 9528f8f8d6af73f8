using System.Numerics.Tensors;
using CommunityToolkit.HighPerformance;
using MathNet.Numerics.LinearAlgebra;
using QlgGates.Algebra;
using QlgGates.Kernels;
using QlgGates.Machine;

namespace QlgGates.Simulation.Engines;

// By Wick's theorem, everything follows from the one-body density matrix, in polynomial time.
internal sealed partial class SlaterEngine
{
    /// <summary>What rounding has left of the orbitals' overlaps would enter only in second order.</summary>
    public override double SquaredNorm()
    {
        double[] lengths = new double[2 * Particles];
        for (int mode = 0; mode < Modes; mode++)
        {
            ReadOnlySpan<double> parts = Row(mode).Cast<Complex, double>();
            TensorPrimitives.MultiplyAdd(parts, parts, lengths, lengths);
        }

        return lengths.Chunk(2).Aggregate(Factor.Squared(), (product, orbital) => product * orbital.Sum());
    }

    public override Complex Overlap(Engine ket) =>
        ket is SlaterEngine other
            ? (
                other.Particles == Particles
                    ? Complex.Conjugate(Factor)
                        * other.Factor
                        * Elimination.Triangulate(OrbitalOverlaps.Of(_values, other._values))
                    : 0
            )
            : Complex.Conjugate(ket.Overlap(this));

    public override double[] Occupations() =>
        [.. Enumerable.Range(0, Modes).Select(mode => Factor.Squared() * Density(mode, mode).Real)];

    public override Matrix<Complex> OneBodyDensity() => OneBodyDensity(Factor.Magnitude);

    public override Complex[,,,] TwoBodyDensity()
    {
        Complex[,,,] tensor = Matrices.Tensor(Modes);
        (Complex[,] density, double weight) = (OneBodyDensity(1).ToArray(), Factor.Squared());
        Workers.For(Modes * Modes, tensor.Length, pair =>
        {
            (int p, int q) = Math.DivRem(pair, Modes);
            for (int r = 0; r < Modes; r++)
            {
                for (int s = 0; s < Modes; s++)
                {
                    tensor[p, q, r, s] = weight * ((density[p, s] * density[q, r]) - (density[p, r] * density[q, s]));
                }
            }
        });
        return tensor;
    }

    public override Complex[] CoherenceByDistance(int cell)
    {
        var ring = new Autocorrelation(Modes / cell, cell);
        ring.Add(new OrbitalColumns(_values, Factor.Magnitude), Factor.Magnitude);
        return ring.ByDistance();
    }

    public override Complex[] Coherences(int cell, int p, int q) =>
        [
            .. Enumerable
                .Range(0, Modes / cell)
                .Select(index => Factor.Squared() * Density((index * cell) + p, (index * cell) + q)),
        ];

    public override DensityColumns Columns() => new(Particles, (orbital, column) =>
        {
            _values.GetColumn(orbital).CopyTo(column);
            VectorLoops.Combine(column, Factor.Magnitude, column);
        });

    /// <summary>Each item of work owns some columns of the result.</summary>
    public override Matrix<double> PairDensity(Bins bins)
    {
        Matrix<double> pairs = Matrices.Square<double>(bins.Count);
        (double[] values, double weight) = (pairs.AsColumnMajorArray(), Factor.Squared());
        int[] support = [.. Support().Where(bins.Hold)],
            binOf = Array.ConvertAll(support, bins.Of);
        double[] n = Array.ConvertAll(support, mode => Density(mode, mode).Real);
        long work = (long)support.Length * support.Length * Particles;
        int items = Workers.Items(work, most: 64);
        Workers.For(items, work, item =>
        {
            for (int j = 0; j < support.Length; j++)
            {
                Span<double> column = values.AsSpan(binOf[j] * bins.Count, bins.Count);
                for (int i = 0, end = binOf[j] % items == item ? j : 0; i < end; i++)
                {
                    column[binOf[i]] += weight * ((n[i] * n[j]) - Density(support[i], support[j]).Squared());
                }
            }
        });
        return Matrices.AddAdjoint(pairs);
    }

    /// <summary>A whole sector shares its eliminations, where a lone amplitude takes a determinant of its own.</summary>
    public override unsafe void Read(int particles, long start, Span<Complex> destination)
    {
        if (particles != Particles || destination.Length < SectorBasis.Count(Modes, particles))
        {
            base.Read(particles, start, destination);
            return;
        }

        destination.Clear();
        fixed (Complex* data = destination)
        {
            SectorDeterminant.Write(new SectorSpan(data, new(Modes, particles), new(Modes, particles)), OrbitalRows(), Factor);
        }
    }

    public override double SpinSquared() => Factor.Squared() * TotalSpin.Squared(Orbitals());

    public override IEnumerable<double> NaturalOccupations() => Enumerable.Repeat(Factor.Squared(), Particles);

    public override Complex Expectation(FermionOperator operation)
    {
        Complex mean = 0;
        foreach (Term<Ladder> term in operation.Terms)
        {
            if (WickProduct.Of(term.Factors.AsSpan(), Modes, Particles) is { } product)
            {
                mean +=
                    product.Sign
                    * term.Coefficient
                    * DeterminantOf(product.Creators.Count, (i, j) => product.Contraction(i, j, Density));
            }
        }

        return Factor.Squared() * mean;
    }

    /// <summary>From the eigenvalues of the density matrix within the region (Peschel's method).</summary>
    public override double Entropy(int[] region)
    {
        Complex[][] inside = [.. Orbitals().Select(orbital => region.Select(mode => orbital[mode]).ToArray())];

        // The orbitals' overlaps within the region have the same nonzero eigenvalues, and may be the smaller matrix.
        Matrix<Complex> density = Matrices.Square<Complex>(Math.Min(region.Length, Particles), (i, j) => i > j ? 0
            : region.Length <= Particles ? Density(region[i], region[j])
            : VectorLoops.Overlap(inside[i], inside[j]));
        return Spectrum.Entropy(Spectrum.Of(density).SelectMany(filling => (double[])[filling, 1 - filling]));
    }

    /// <summary>One particle at a time, each conditioned on those before (Hough, Krishnapur, Peres and Virág, 2006).</summary>
    public override int[][] Sample(int shots, long seed)
    {
        var random = new SeededRandom(seed);
        int[][] samples = new int[shots][];
        double[] occupations = [.. Enumerable.Range(0, Modes).Select(mode => Density(mode, mode).Real)];
        (int Start, int End)[] rows = [.. Enumerable.Range(0, Modes).Select(mode => Orthonormal.Extent(Row(mode)))];
        Workers.For(shots, (long)shots * Particles * Size, shot =>
        {
            double[] weights = [.. occupations];
            var taken = new List<Complex[]>();
            int[] occupied = samples[shot] = new int[Particles];
            for (int particle = 0; particle < Particles; particle++)
            {
                int found = occupied[particle] = Pick(weights, random.Uniform(((long)shot * Particles) + particle));
                Complex[] direction = [.. Row(found)];
                Orthonormal.Extend(direction, taken);
                taken.Add(direction);
                (int start, int end) = Orthonormal.Extent(direction);
                weights[found] = 0;
                for (int mode = 0; mode < Modes; mode++)
                {
                    if (weights[mode] > 0 && rows[mode].Start < end && rows[mode].End > start)
                    {
                        Complex share = VectorLoops.Overlap(direction.AsSpan(start..end), Row(mode)[start..end]);
                        weights[mode] = Math.Max(0, weights[mode] - share.Squared());
                    }
                }
            }

            Array.Sort(occupied);
        });
        return samples;
    }

    private static int Pick(double[] weights, double uniform)
    {
        double remaining = uniform * weights.Sum();
        int mode = 0,
            last = Array.FindLastIndex(weights, weight => weight > 0);
        while (mode < last && (remaining -= weights[mode]) >= 0)
        {
            mode++;
        }

        return mode;
    }

    private Matrix<Complex> OneBodyDensity(double norm)
    {
        Matrix<Complex> density = Matrices.Square<Complex>(Modes);
        Gram.AddHalf(new OrbitalColumns(_values, norm), norm, density.AsColumnMajorArray(), Modes);
        return Matrices.AddAdjoint(density);
    }

    /// <summary>⟨a†_p a_q⟩ of the normalised state.</summary>
    private Complex Density(int p, int q) => VectorLoops.Overlap(Row(p), Row(q));
}
