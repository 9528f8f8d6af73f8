using MathNet.Numerics.LinearAlgebra;
using QlgGates.Algebra;
using QlgGates.Circuits;
using QlgGates.Simulation;

namespace QlgGates.Dirac;

/// <summary>Observables of a register whose modes 2l and 2l + 1 are ↑ and ↓ at site l, for any number of particles.</summary>
/// <remarks>They only read the register, so several threads may call them at once.</remarks>
public static partial class DiracObservables
{
    /// <summary>ψ†ψ = n↑ + n↓ at each site.</summary>
    public static double[] Density(this Register state) => BySite(state, (up, down) => up + down);

    /// <summary>ψ†σ_zψ = n↑ − n↓ at each site: the flow to the right.</summary>
    public static double[] Current(this Register state) => BySite(state, (up, down) => up - down);

    /// <summary>ψ̄ψ = ψ†σ_xψ at each site: the density of the large component less that of the small.</summary>
    public static double[] ScalarDensity(this Register state)
    {
        Sites(state);
        return SiteMeans(state, Spinors.Beta(2));
    }

    /// <summary>The densities of the large and small components, (ψ↑ ± ψ↓)/√2, at each site.</summary>
    public static (double[] Large, double[] Small) ComponentDensities(this Register state)
    {
        (double[] density, double[] scalar) = (state.Density(), state.ScalarDensity());
        return (
            [.. density.Zip(scalar, (total, excess) => (total + excess) / 2)],
            [.. density.Zip(scalar, (total, excess) => (total - excess) / 2)]
        );
    }

    /// <summary>Σ ⟨n↑ n↓⟩: the mean number of sites that hold two particles.</summary>
    public static double DoubleOccupancy(this Register state)
    {
        Sites(state);
        return DoubleOccupancy(state, state.Occupations(), components: 2);
    }

    /// <summary>Leaves out empty sites, which keeps the operator short for a localised state on a long ring.</summary>
    internal static double DoubleOccupancy(this Register state, double[] occupations, int components)
    {
        IEnumerable<(int P, int Q)> pairs =
            from p in Enumerable.Range(0, occupations.Length)
            where occupations[p] != 0
            from q in Enumerable.Range(p + 1, components - 1 - (p % components))
            where occupations[q] != 0
            select (p, q);

        // Two particles fill two modes in one basis state only. Ranks would need a message for each of those.
        return state.ParticleNumbers switch
        {
            [] or [.., < 2] => 0,
            [.., 2] when state.Backend != Backend.Mpi => pairs.Sum(pair => state.Amplitude([pair.P, pair.Q]).Squared()),
            _ => pairs
                .Select(pair => FermionOperator.Number(pair.P) * FermionOperator.Number(pair.Q))
                .Chunk(OperatorLimits.Terms / 2)
                .Sum(terms => state.Expectation(FermionOperator.Sum(terms)).Real),
        };
    }

    /// <summary>ψ†Mψ at each site, for a Hermitian matrix on a site's modes.</summary>
    internal static double[] SiteMeans(Register state, CellMatrix matrix)
    {
        int size = matrix.Size;
        double[] means = new double[state.Modes / size];
        double[]? occupations = null;
        for (int p = 0; p < size; p++)
        {
            occupations ??= matrix[p, p] == 0 ? null : state.Occupations();
            for (int site = 0; site < means.Length && occupations is not null; site++)
            {
                means[site] += matrix[p, p].Real * occupations[(site * size) + p];
            }

            for (int q = p + 1; q < size; q++)
            {
                Complex[] coherences = matrix[p, q] == 0 ? [] : state.Coherences(size, p, q);
                for (int site = 0; site < coherences.Length; site++)
                {
                    means[site] += 2 * (matrix[p, q] * coherences[site]).Real;
                }
            }
        }

        return means;
    }

    /// <summary>
    /// [a, b] is the mean number of ordered pairs with one particle at site a and another at b. The sum is N(N−1).
    /// </summary>
    /// <param name="state">The register.</param>
    /// <param name="sitesPerBin">Sums over bins of this many sites, which keeps the matrix of a long lattice small.</param>
    /// <param name="sites">
    /// Covers these sites only, with the first of them in bin 0. <c>^5..10</c> crosses the seam. The default is the whole
    /// lattice.
    /// </param>
    public static Matrix<double> PairDensity(this Register state, int sitesPerBin = 1, Range? sites = null)
    {
        int count = Sites(state);
        Guard.Between(sitesPerBin, 1, count);
        Range covered = sites ?? Range.All;
        (int first, int end) = (covered.Start.GetOffset(count), covered.End.GetOffset(count));
        end += covered.Start.IsFromEnd && !covered.End.IsFromEnd && end <= first && first < count ? count : 0;
        if (first < 0 || first >= end || covered.End.GetOffset(count) > count)
        {
            throw Guard.OutOfRange(nameof(sites), $"The sites {covered} are empty, or reach outside 0..{count}.");
        }

        return state.PairDensity(new Bins(2 * first, 2 * (end - first), 2 * sitesPerBin, 2 * count));
    }

    internal static int Sites(int modes, string name) =>
        modes > 0 && modes % 2 == 0
            ? modes / 2
            : throw Guard.Invalid(name, $"A lattice has two modes a site, but there are {modes} modes.");

    private static int Sites(Register state) =>
        Sites((state ?? throw new ArgumentNullException(nameof(state))).Modes, nameof(state));

    private static double[] BySite(Register state, Func<double, double, double> combine)
    {
        IEnumerable<int> sites = Enumerable.Range(0, Sites(state));
        double[] occupations = state.Occupations();
        return [.. sites.Select(site => combine(occupations[2 * site], occupations[(2 * site) + 1]))];
    }
}
