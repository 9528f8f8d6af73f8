using MathNet.Numerics.LinearAlgebra;
using QlgGates.Algebra;
using QlgGates.Circuits;
using QlgGates.Simulation;

namespace QlgGates.Dirac;

/// <summary>One circuit run on N particles together, and on each of their orthonormalised orbitals alone.</summary>
/// <remarks>
/// The one-body runs give two predictions: distinguishable particles, and their Slater determinant. The step from the
/// first to the second is exchange, and from the second to the many-body state is interaction. The determinant is kept
/// as orbitals, so the many-body state is stored only once. Several threads may read a comparison, but none may use
/// it while another advances it.
/// </remarks>
public sealed class Comparison : IDisposable
{
    private readonly Circuit _step;
    private readonly Register[] _oneBody;

    /// <summary>Starts from the determinant of the orbitals.</summary>
    /// <param name="step">A number-conserving circuit with two modes a site. Gates added to it later are ignored.</param>
    /// <param name="orbitals">Linearly independent one-body states. They are orthonormalised in this order.</param>
    /// <param name="backend">How to store the many-body state.</param>
    public Comparison(Circuit step, IReadOnlyList<Complex[]> orbitals, Backend backend = Backend.Auto)
        : this(step, orbitals, () => Register.Slater(step.Modes, orbitals, backend), 0) { }

    private Comparison(Circuit step, IReadOnlyList<Complex[]> orbitals, Func<Register> manyBody, int steps)
    {
        ArgumentNullException.ThrowIfNull(step);
        DiracObservables.Sites(step.Modes, nameof(step));
        _step = new Circuit(step.Modes).Add(step);
        _oneBody =
        [
            .. Orthonormal
                .Basis(step.Modes, orbitals)
                .Select(orbital => Register.FromAmplitudes(step.Modes, 1, orbital, Backend.Sector)),
        ];
        AdvanceOneBody(steps);
        ManyBody = manyBody();
    }

    /// <summary>The many-body state, to read any observable from. The comparison owns it.</summary>
    public Register ManyBody { get; }

    /// <summary>How often the circuit has been applied.</summary>
    public int Steps { get; private set; }

    /// <summary>Starts from the determinant of orbitals that each lie within one group, and stores only their block.</summary>
    public static Comparison InGroups(ModeGroups groups, Circuit step, IReadOnlyList<Complex[]> orbitals)
    {
        ArgumentNullException.ThrowIfNull(groups);
        step?.RequireWidth(groups.Modes, nameof(step));
        return new Comparison(step!, orbitals, () => Register.Slater(groups, orbitals), 0);
    }

    /// <summary>
    /// Goes on from a stored many-body state, which it then owns. The one-body runs are repeated from their start.
    /// </summary>
    public static Comparison Resume(Circuit step, IReadOnlyList<Complex[]> orbitals, Register manyBody, int steps)
    {
        ArgumentNullException.ThrowIfNull(manyBody);
        step?.RequireWidth(manyBody.Modes, nameof(step));
        return new Comparison(step!, orbitals, () => manyBody, Guard.AtLeast(steps, 0));
    }

    /// <summary>Applies the circuit to every run.</summary>
    public void Advance(int steps = 1)
    {
        ManyBody.Apply(_step, steps);
        AdvanceOneBody(steps);
    }

    /// <summary>The states of the one-body runs now.</summary>
    public IReadOnlyList<Complex[]> Orbitals() => [.. _oneBody.Select(run => run.Amplitudes(1))];

    /// <summary>The differences that cost no more than a few passes over the state.</summary>
    public ComparisonSnapshot Observe()
    {
        IReadOnlyList<Complex[]> orbitals = Orbitals();
        double[] manyBody = ManyBody.Occupations(),
            oneBody = new double[_step.Modes];
        (double ofDeterminant, double ofDistinguishable) = (0, 0);
        for (int up = 0, down = 1; up < oneBody.Length; up += 2, down += 2)
        {
            // Each orbital meets those before it. By Wick's theorem, exchange takes |⟨a†↑ a↓⟩|² from a determinant's n↑ n↓.
            Complex coherence = 0;
            foreach (Complex[] orbital in orbitals)
            {
                (double ups, double downs) = (orbital[up].Squared(), orbital[down].Squared());
                Complex own = Complex.Conjugate(orbital[up]) * orbital[down];
                ofDistinguishable += (ups + downs) * (oneBody[up] + oneBody[down]);
                ofDeterminant += (ups * oneBody[down]) + (downs * oneBody[up]) - (2 * (Complex.Conjugate(coherence) * own).Real);
                (oneBody[up], oneBody[down], coherence) = (oneBody[up] + ups, oneBody[down] + downs, coherence + own);
            }
        }

        using Register determinant = Determinant(orbitals);
        return new ComparisonSnapshot(
            Steps,
            manyBody,
            oneBody,
            ManyBody.Overlap(determinant).Squared(),
            new ThreeWays<double>(ManyBody.DoubleOccupancy(manyBody), ofDeterminant, ofDistinguishable)
        );
    }

    /// <summary>Where pairs are, as in <see cref="DiracObservables.PairDensity"/>.</summary>
    public ThreeWays<Matrix<double>> PairDensities(int sitesPerBin = 1, Range? sites = null)
    {
        Matrix<double> manyBody = ManyBody.PairDensity(sitesPerBin, sites);
        double[] Covered(double[] all) =>
            sites is { Start: { IsFromEnd: true } start, End: { IsFromEnd: false } end }
            && end.Value <= start.GetOffset(all.Length)
                ? [.. all[start..], .. all[..end]]
                : all[sites ?? Range.All];
        double[] Binned(Register run) => [.. Covered(run.Density()).Chunk(sitesPerBin).Select(bin => bin.Sum())];
        double[][] binned = [.. _oneBody.Select(Binned)];
        double[] total = [.. Enumerable.Range(0, manyBody.RowCount).Select(bin => binned.Sum(density => density[bin]))];
        using Register determinant = Determinant(Orbitals());
        return new(
            manyBody,
            determinant.PairDensity(sitesPerBin, sites),
            Matrices.Square<double>(total.Length, (a, b) =>
                (total[a] * total[b]) - binned.Sum(density => density[a] * density[b])
            )
        );
    }

    /// <summary>Frees every run.</summary>
    public void Dispose()
    {
        ManyBody.Dispose();
        Array.ForEach(_oneBody, run => run.Dispose());
    }

    /// <summary>A unitary keeps the orbitals orthonormal, so they are taken as they are.</summary>
    private Register Determinant(IReadOnlyList<Complex[]> orbitals) => Register.OfOrthonormal(_step.Modes, orbitals);

    private void AdvanceOneBody(int steps)
    {
        Array.ForEach(_oneBody, run => run.Apply(_step, steps));
        Steps += steps;
    }
}
