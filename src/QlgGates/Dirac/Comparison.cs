using MathNet.Numerics.LinearAlgebra;
using QlgGates.Algebra;
using QlgGates.Circuits;
using QlgGates.Simulation;

namespace QlgGates.Dirac;

/// <summary>One circuit run on N particles together, and on each of their orthonormalised orbitals alone.</summary>
/// <remarks>
/// The one-body runs give two predictions: distinguishable particles, and their Slater determinant. The step from the
/// first to the second is exchange, and from the second to the many-body state is interaction. The determinant is kept
/// as orbitals, so the many-body state is stored only once.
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
        using Register determinant = Determinant();
        double[][] densities = [.. _oneBody.Select(run => run.Density())];
        double together = Enumerable
            .Range(0, _step.Modes / 2)
            .Sum(site =>
                (Math.Pow(densities.Sum(density => density[site]), 2) - densities.Sum(density => density[site] * density[site]))
                / 2
            );
        (double[] manyBody, double[] oneBody) = (ManyBody.Occupations(), determinant.Occupations());
        return new ComparisonSnapshot(
            Steps,
            manyBody,
            oneBody,
            ManyBody.Overlap(determinant).Squared(),
            new ThreeWays<double>(ManyBody.DoubleOccupancy(manyBody), determinant.DoubleOccupancy(oneBody), together)
        );
    }

    /// <summary>Where pairs are, as in <see cref="DiracObservables.PairDensity"/>.</summary>
    public ThreeWays<Matrix<double>> PairDensities(int sitesPerBin = 1, Range? sites = null)
    {
        Matrix<double> manyBody = ManyBody.PairDensity(sitesPerBin, sites);
        double[] Binned(Register run) => [.. run.Density()[sites ?? Range.All].Chunk(sitesPerBin).Select(bin => bin.Sum())];
        double[][] binned = [.. _oneBody.Select(Binned)];
        double[] total = [.. Enumerable.Range(0, manyBody.RowCount).Select(bin => binned.Sum(density => density[bin]))];
        using Register determinant = Determinant();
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
    private Register Determinant() => Register.OfOrthonormal(_step.Modes, Orbitals());

    private void AdvanceOneBody(int steps)
    {
        Array.ForEach(_oneBody, run => run.Apply(_step, steps));
        Steps += steps;
    }
}
