using QlgGates.Dirac;

namespace QlgGates.Cli.Reports;

/// <summary>A ring's fields at its first step, on the sites that a figure shows.</summary>
internal sealed class FieldPlots(DiracTorus lattice, ShownSites shown)
{
    private const int MostWalls = 8;

    /// <summary>The mass, and each other field that differs from its default.</summary>
    private readonly (string Name, double[] Values)[] _fields =
    [
        .. new (string Name, IReadOnlyList<double> Values, double? Default)[]
        {
            ("mass m", lattice.FieldsAt(0).Mass, null),
            ("potential V", lattice.FieldsAt(0).Potential, 0),
            ("vector potential A", lattice.FieldsAt(0).VectorPotential[0], 0),
            ("Lorentz factor γ", lattice.FieldsAt(0).Gamma, 1),
        }
            .Where(field => field.Values.Any(value => value != field.Default))
            .Select(field => (field.Name, shown.Cut(field.Values))),
    ];

    public bool Vary => _fields.Any(entry => entry.Values.Min() < entry.Values.Max());

    /// <summary>Where a field jumps by over a quarter of its range. Rough or changing fields have none.</summary>
    public double[] Walls() =>
        !lattice.Changes
        && _fields.SelectMany(field => Jumps(field.Values)).Distinct().ToArray() is { Length: <= MostWalls } walls
            ? walls
            : [];

    public Panel Panel() =>
        _fields
            .Aggregate(
                new Panel(
                    lattice.Changes ? "Fields at step 0" : "Fields",
                    shown.Label("site"),
                    _fields.Length > 2 ? "value" : string.Join(", ", _fields.Select(field => field.Name))
                ),
                (panel, field) => panel.Line(_fields.Length > 1 ? field.Name : "", Outline(field.Values))
            )
            .Covering(0, 0)
            .Across(shown.Left, shown.Right);

    private IEnumerable<double> Jumps(double[] values)
    {
        double least = (values.Max() - values.Min()) / 4;
        return Enumerable
            .Range(1, values.Length - 1)
            .Where(i => Math.Abs(values[i] - values[i - 1]) > least)
            .Select(i => shown.Left + i);
    }

    /// <summary>Goes through both extremes of each bin, so that a wall of one site shows on a ring of any length.</summary>
    private IEnumerable<(double Site, double Value)> Outline(double[] values)
    {
        foreach ((int bin, double[] part) in values.Chunk(shown.SitesPerBin).Index())
        {
            (double left, bool rises) = (shown.Start(bin) - 0.5, part[0] <= part[^1]);
            yield return (left, part[0]);
            yield return (left + (part.Length / 2.0), rises ? part.Min() : part.Max());
            yield return (left + (part.Length / 2.0), rises ? part.Max() : part.Min());
            yield return (left + part.Length, part[^1]);
        }
    }
}
