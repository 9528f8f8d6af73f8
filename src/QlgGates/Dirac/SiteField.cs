namespace QlgGates.Dirac;

/// <summary>A real value at each site. A number or an array converts to one by itself.</summary>
/// <remarks>Threads may share it if its function allows that.</remarks>
public sealed class SiteField
{
    private readonly Func<int, double> _valueAt;
    private readonly int? _length;

    private SiteField(Func<int, double> valueAt, int? length = null) => (_valueAt, _length) = (valueAt, length);

    /// <summary>The same value at every site.</summary>
    public static implicit operator SiteField(double value) => new(_ => value);

    /// <summary>One value a site. The array is copied.</summary>
    public static implicit operator SiteField(double[] values)
    {
        ArgumentNullException.ThrowIfNull(values);
        double[] copy = [.. values];
        return new SiteField(site => copy[site], copy.Length);
    }

    /// <summary>A function of the site.</summary>
    public static SiteField From(Func<int, double> valueAt) => new(valueAt ?? throw new ArgumentNullException(nameof(valueAt)));

    internal double[] On(int sites, string name)
    {
        if (_length is { } length && length != sites)
        {
            throw Guard.Invalid(name, $"{name} must have {sites} values, one a site, but has {length}.");
        }

        double[] values = HugePages.Array<double>(sites);
        for (int site = 0; site < sites; site++)
        {
            if (!double.IsFinite(values[site] = _valueAt(site)))
            {
                throw Guard.OutOfRange(name, $"{name} must be a finite number, but is {values[site]} at site {site}.");
            }
        }

        return values;
    }
}
