using MathNet.Numerics.LinearAlgebra;
using QlgGates.Algebra;
using QlgGates.Circuits;
using QlgGates.Machine;
using QlgGates.Planning;

namespace QlgGates.Simulation.Engines;

/// <summary>Receives one basis state, as its ascending occupied modes, with its amplitude.</summary>
internal delegate void AmplitudeVisitor(ReadOnlySpan<int> occupied, Complex amplitude);

/// <summary>What one basis state adds to a sum.</summary>
internal delegate Complex AmplitudeTerm(ReadOnlySpan<int> occupied, Complex amplitude);

/// <summary>The storage behind a <see cref="Register"/>, which has checked all arguments. Lists of modes are ascending.</summary>
internal abstract class Engine(int modes) : IDisposable
{
    private int _users = 1;

    public int Modes { get; } = modes;

    public abstract Backend Backend { get; }

    /// <summary>The complex numbers stored.</summary>
    public abstract long Size { get; }

    public abstract int[] ParticleNumbers { get; }

    public virtual StateSpace Space => new(Modes, ParticleNumbers, Backend);

    /// <summary>An upper bound on the number of nonzero amplitudes.</summary>
    public virtual double MostNonzeros => Size;

    /// <summary>Whether an amplitude is looked up, rather than worked out.</summary>
    public virtual bool StoresAmplitudes => false;

    /// <summary>The nonzero amplitudes of each particle number, if the state is stored as such lists.</summary>
    public virtual IEnumerable<SparseTable> Tables => [];

    /// <summary>The amplitudes in the layout of <see cref="StateSpace.Groups"/>, if there is one.</summary>
    public virtual AmplitudeBuffer? GroupBlock => null;

    /// <summary>
    /// The stretches into which <see cref="Visit"/> is cut, in its order, for threads to take at once. They do not depend on the
    /// number of threads.
    /// </summary>
    public virtual int Parts => 1;

    /// <summary>Whether threads may look up amplitudes at the same time.</summary>
    public virtual bool TakesParallelReads => true;

    /// <summary>Of the processes that share a state, whether this is the one that writes files.</summary>
    public virtual bool IsRoot => true;

    /// <summary>Whether the condition holds in every process that shares the state. All of them wait for the answer.</summary>
    public virtual bool Everywhere(bool condition) => condition;

    /// <summary>A copy of the orbitals, if the state is stored as a determinant.</summary>
    public virtual Determinant? AsDeterminant() => null;

    public abstract Complex Amplitude(ReadOnlySpan<int> occupied);

    /// <summary>Visits the nonzero amplitudes on the calling thread, in an order that depends only on the state.</summary>
    public abstract void Visit(AmplitudeVisitor visit);

    /// <summary>Visits one of the <see cref="Parts"/>.</summary>
    public virtual void VisitPart(int part, AmplitudeVisitor visit) => Visit(visit);

    /// <summary>The squared norm of one of the <see cref="Parts"/>.</summary>
    public virtual double PartWeight(int part) => SumOverPart(part, (_, amplitude) => amplitude.Squared()).Real;

    /// <summary>Visits the nonzero amplitudes on several threads, or if they may not on this one.</summary>
    public void VisitAll(bool inParallel, AmplitudeVisitor visit) =>
        Workers.For(Parts, inParallel ? Size : 0, part => VisitPart(part, visit));

    /// <summary>Sums over the nonzero amplitudes. The result is the same in parallel and not.</summary>
    public Complex SumOverAll(bool inParallel, AmplitudeTerm term)
    {
        var sums = new Complex[Parts];
        Workers.For(sums.Length, inParallel ? Size : 0, part => sums[part] = SumOverPart(part, term));
        return sums.Aggregate(Complex.Zero, Complex.Add);
    }

    /// <summary>Copies amplitudes out in sector order.</summary>
    public virtual unsafe void Read(int particles, long start, Span<Complex> destination)
    {
        fixed (Complex* pinned = destination)
        {
            Complex* copy = pinned;
            Workers.ForGrains(destination.Length, (first, count) =>
            {
                int[] occupied = SectorBasis.Occupied(particles, start + first);
                for (long i = first; i < first + count; i++, Occupancy.Advance(occupied))
                {
                    copy[i] = Amplitude(occupied);
                }
            });
        }
    }

    public abstract Engine Clone();

    public abstract void Scale(Complex factor);

    /// <summary>Refuses a circuit that the engine cannot run, before any of it is applied.</summary>
    public virtual void Require(Plan plan)
    {
        if (!plan.Shape.ConservesNumber)
        {
            PlacedGate gate = plan.Runs.First(run => !run.Pattern.ConservesNumber).First;
            throw new NotSupportedException(
                $"{gate} changes the number of particles, which the {Backend} backend cannot follow. "
                    + "Start the register with Backend.Dense, or convert it with ToBackend(Backend.Dense)."
            );
        }
    }

    /// <summary>How many repetitions <see cref="Advance"/> does in one go, when asked for <paramref name="times"/>.</summary>
    public virtual int Batch(Plan plan, int times) => 1;

    /// <summary>Applies the plan's operations, without its global phase.</summary>
    public abstract void Advance(Plan plan, int times);

    /// <summary>A new engine that holds the operator times this state.</summary>
    public abstract Engine Applied(FermionOperator operation);

    /// <summary>
    /// Keeps the part of the state in which, of <paramref name="measured"/>, exactly <paramref name="found"/> are occupied.
    /// </summary>
    public abstract void Project(int[] measured, int[] found);

    public abstract double SquaredNorm();

    /// <summary>⟨this|ket⟩.</summary>
    public abstract Complex Overlap(Engine ket);

    public abstract Complex Expectation(FermionOperator operation);

    public abstract double[] Occupations();

    /// <summary>⟨n_p n_q⟩ summed over the p ≠ q in each two bins.</summary>
    public abstract Matrix<double> PairDensity(Bins bins);

    public virtual Matrix<double> PairCorrelations()
    {
        Matrix<double> pairs = PairDensity(new Bins(0, Modes, 1, Modes));
        pairs.SetDiagonal(Occupations());
        return pairs;
    }

    public abstract Matrix<Complex> OneBodyDensity();

    /// <summary>[p, q, r, s] = ⟨a†_p a†_q a_r a_s⟩.</summary>
    public abstract Complex[,,,] TwoBodyDensity();

    /// <summary>
    /// With the modes as a ring of cells, for each distance d the sum of ⟨a†_p a_q⟩ over all p, where q is the same mode d cells
    /// on.
    /// </summary>
    /// <param name="cell">The modes in a cell: 1, 2 or 4.</param>
    public virtual Complex[] CoherenceByDistance(int cell) => Correlations.ByDistance(OneBodyDensity(), cell);

    /// <summary>⟨a†_p a_q⟩ in each cell of modes, for two of its modes with p below q.</summary>
    public virtual Complex[] Coherences(int cell, int p, int q)
    {
        var coherences = new Complex[Modes / cell];
        int[] moved = new int[ParticleNumbers.DefaultIfEmpty().Max()];
        Visit(
            (occupied, amplitude) =>
            {
                for (int i = 0; i < occupied.Length; i++)
                {
                    if (occupied[i] % cell == q && ~occupied.BinarySearch(occupied[i] - q + p) is >= 0 and var place)
                    {
                        occupied.CopyTo(moved);
                        occupied[place..i].CopyTo(moved.AsSpan(place + 1));
                        moved[place] = occupied[i] - q + p;
                        Complex term = Complex.Conjugate(Amplitude(moved.AsSpan(0, occupied.Length))) * amplitude;
                        coherences[occupied[i] / cell] += (i - place) % 2 == 0 ? term : -term;
                    }
                }
            }
        );
        return coherences;
    }

    public virtual DensityColumns Columns() => DensityColumns.Of(OneBodyDensity());

    /// <summary>The mean of |0⟩⟨1| on one mode taken as a bare qubit.</summary>
    public virtual Complex QubitCoherence(int mode) =>
        ParticleNumbers.Length < 2
            ? 0
            : SumOverAll(TakesParallelReads, (occupied, amplitude) =>
                occupied.BinarySearch(mode) is >= 0 and var place
                    ? Complex.Conjugate(Amplitude([.. occupied[..place], .. occupied[(place + 1)..]])) * amplitude
                    : 0
            );

    /// <summary>The eigenvalues of the one-body density matrix, in any order. Zeros may be left out.</summary>
    public virtual IEnumerable<double> NaturalOccupations() => Spectrum.Of(OneBodyDensity());

    public abstract double Entropy(int[] region);

    public abstract int[][] Sample(int shots, long seed);

    /// <summary>⟨S²⟩, where modes 2p and 2p + 1 are ↑ and ↓ of orbital p.</summary>
    public virtual double SpinSquared() => TotalSpin.Squared(this);

    /// <summary>
    /// Keeps the memory until a matching <see cref="Dispose"/>, even if the register is disposed meanwhile. It fails if the
    /// memory is gone already.
    /// </summary>
    public bool TryRetain()
    {
        for (int users = Volatile.Read(ref _users); users > 0; users = Volatile.Read(ref _users))
        {
            if (Interlocked.CompareExchange(ref _users, users + 1, users) == users)
            {
                return true;
            }
        }

        return false;
    }

    public void Dispose()
    {
        if (Interlocked.Decrement(ref _users) == 0)
        {
            Free();
        }
    }

    protected virtual void Free() { }

    /// <summary>The <see cref="Parts"/> of so many stored amplitudes: one a grain.</summary>
    protected static int PartsOf(long amplitudes) => Workers.Items(amplitudes, most: 1 << 20);

    /// <summary>The range of one of the <see cref="PartsOf"/> so many amplitudes.</summary>
    protected static (long Start, int Count) PartOf(long amplitudes, int part)
    {
        long start = Workers.Cut(amplitudes, part, PartsOf(amplitudes));
        return (start, (int)(Workers.Cut(amplitudes, part + 1, PartsOf(amplitudes)) - start));
    }

    private Complex SumOverPart(int part, AmplitudeTerm term)
    {
        var sum = new CompensatedSum();
        VisitPart(part, (occupied, amplitude) => sum.Add(term(occupied, amplitude)));
        return sum.Value;
    }
}
