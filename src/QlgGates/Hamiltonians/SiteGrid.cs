namespace QlgGates.Hamiltonians;

/// <summary>Sites and the bonds between them, for lattice models. It is immutable, so threads may share it.</summary>
public sealed class SiteGrid
{
    private const int MostSites = 250_000;

    private SiteGrid(int sites, (int First, int Second)[] bonds) => (Sites, Bonds) = (sites, bonds.AsReadOnly());

    /// <summary>The number of sites.</summary>
    public int Sites { get; }

    /// <summary>Each pair of neighbours, once.</summary>
    public IReadOnlyList<(int First, int Second)> Bonds { get; }

    /// <summary>Sites in a row. If it is periodic, the last is bonded to the first, unless they are neighbours already.</summary>
    public static SiteGrid Chain(int sites, bool periodic = false) => Rectangle(Guard.AtLeast(sites, 1), 1, periodic);

    /// <summary>A rectangle whose site (x, y) has the number x + width · y.</summary>
    /// <remarks>
    /// If it is periodic, each row and column is a periodic <see cref="Chain"/>, so one of two sites has one bond.
    /// </remarks>
    public static SiteGrid Rectangle(int width, int height, bool periodic = false)
    {
        int sites = (int)Guard.Between((long)Guard.AtLeast(width, 1) * Guard.AtLeast(height, 1), 1, MostSites, "sites");
        IEnumerable<(int, int)> Along(int stride, int length) =>
            from site in Enumerable.Range(0, sites)
            let isLast = site / stride % length == length - 1
            where !isLast || (periodic && length > 2)
            select (site, site + (isLast ? stride * (1 - length) : stride));
        return new SiteGrid(sites, [.. Along(1, width), .. Along(width, height)]);
    }

    /// <summary>Any graph. A bond that is listed twice counts twice.</summary>
    public static SiteGrid FromBonds(int sites, IEnumerable<(int First, int Second)> bonds)
    {
        ArgumentNullException.ThrowIfNull(bonds);
        Guard.Between(sites, 1, MostSites);
        (int, int)[] listed = [.. bonds];
        foreach ((int first, int second) in listed)
        {
            if (first == second || Math.Min(first, second) < 0 || Math.Max(first, second) >= sites)
            {
                throw Guard.Invalid(
                    nameof(bonds),
                    $"A bond must join two different sites from 0 to {sites - 1}, but one is ({first}, {second})."
                );
            }
        }

        return new SiteGrid(sites, listed);
    }
}
