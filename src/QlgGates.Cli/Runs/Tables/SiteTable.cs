using QlgGates.Cli.Scenarios;
using QlgGates.Dirac;

namespace QlgGates.Cli.Runs;

/// <summary>A table with a few numbers for each site, or for each momentum, at each recorded step. x runs fastest.</summary>
/// <param name="Name">Its file, without the ending.</param>
/// <param name="Torus">The sites.</param>
/// <param name="Columns">The numbers of one site.</param>
/// <param name="ByMomentum">Whether it has momenta in place of sites, ascending from −π.</param>
internal sealed record SiteTable(string Name, Torus Torus, string[] Columns, bool ByMomentum = false)
{
    public const string DensityName = "density";
    public const string OneBodyName = "one_body_density";
    public const string PairsName = "pairs";
    public const string MomentumName = "momentum";

    public static string[] Names => [DensityName, OneBodyName, PairsName, MomentumName];

    /// <summary>The numbers of one record.</summary>
    public int Values => Torus.Sites * Columns.Length;

    public string[] Axes =>
        Torus.Dimensions == 1 && !ByMomentum
            ? ["site"]
            : [.. "xyz"[..Torus.Dimensions].Select(axis => ByMomentum ? $"k_{axis}" : $"{axis}")];

    /// <summary>The values that each axis runs through.</summary>
    public double[][] Coordinates =>
        [
            .. Torus.Lengths.Select(length =>
                Enumerable.Range(0, length).Select(n => ByMomentum ? Math.Tau * (n - (length / 2)) / length : n).ToArray()
            ),
        ];

    public static SiteTable Density(Scenario scenario) =>
        new(DensityName, scenario.Torus, scenario.Torus.Components == 2 ? ["up", "down"] : ["c0", "c1", "c2", "c3"]);

    public static SiteTable OneBody(Scenario scenario) => Density(scenario) with { Name = OneBodyName };

    public static SiteTable Pairs(Scenario scenario) => new(PairsName, scenario.Torus, [.. ObservableColumns.Pairs, "charge"]);

    public static SiteTable Momenta(Scenario scenario) =>
        new(MomentumName, scenario.Torus, ObservableColumns.Pairs[..(scenario.IsOverSea ? 2 : 1)], ByMomentum: true);

    /// <summary>The tables that a run writes.</summary>
    public static SiteTable[] Of(Scenario scenario, bool compare) =>
        [
            Density(scenario),
            .. compare ? [OneBody(scenario)] : (SiteTable[])[],
            .. scenario.IsOverSea ? [Pairs(scenario)] : (SiteTable[])[],
            .. scenario.IsOverSea || scenario.MeasuresMomentum ? [Momenta(scenario)] : (SiteTable[])[],
        ];

    public string FileName(bool asHdf5) => Name + (asHdf5 ? ".h5" : ".csv");

    /// <summary>A record from one list for each column, in the library's order of sites or momenta.</summary>
    public double[] Record(params IReadOnlyList<double>[] columns)
    {
        double[] values = new double[Values];
        for (int source = 0; source < Torus.Sites; source++)
        {
            int row = ByMomentum ? 0 : source;
            for (int axis = 0, stride = 1; axis < Torus.Dimensions && ByMomentum; stride *= Torus.Lengths[axis++])
            {
                row += stride * ((Torus.Coordinate(source, axis) + (Torus.Lengths[axis] / 2)) % Torus.Lengths[axis]);
            }

            for (int column = 0; column < columns.Length; column++)
            {
                values[(row * columns.Length) + column] = columns[column][source];
            }
        }

        return values;
    }

    public Series Open(ResultFolder folder, bool asHdf5, long keptRecords) =>
        asHdf5
            ? new Hdf5Series(folder[FileName(asHdf5)], this, keptRecords)
            : new CsvSeries(folder[FileName(asHdf5)], [ObservableColumns.Step, .. Axes, .. Columns], keptRecords * Torus.Sites);

    public void Add(Series series, int step, double[] values)
    {
        if (series is not CsvSeries csv)
        {
            ((Hdf5Series)series).Add(step, values);
            return;
        }

        (double[][] coordinates, int[] place) = (Coordinates, new int[Torus.Dimensions]);
        double[] row = [step, .. new double[place.Length + Columns.Length]];
        for (int site = 0; site < Torus.Sites; site++)
        {
            for (int axis = 0, carry = site == 0 ? 0 : 1; axis < place.Length; axis++)
            {
                (place[axis], carry) = place[axis] + carry == coordinates[axis].Length ? (0, 1) : (place[axis] + carry, 0);
                row[1 + axis] = coordinates[axis][place[axis]];
            }

            values.AsSpan(site * Columns.Length, Columns.Length).CopyTo(row.AsSpan(1 + place.Length));
            csv.Add(row);
        }
    }

    /// <summary>The whole records of the table, complete or not, one at a time in one array.</summary>
    public IEnumerable<(int Step, double[] Values)> Read(ResultFolder folder, bool asHdf5) =>
        asHdf5 ? Hdf5Series.Read(folder[FileName(asHdf5)], this) : ReadCsv(folder[FileName(asHdf5)]);

    private IEnumerable<(int Step, double[] Values)> ReadCsv(string path)
    {
        double[] values = new double[Values];
        int filled = 0;
        foreach (double[] row in CsvSeries.Read(path, 1 + Torus.Dimensions + Columns.Length))
        {
            Array.Copy(row, 1 + Torus.Dimensions, values, filled, Columns.Length);
            filled = (filled + Columns.Length) % values.Length;
            if (filled == 0)
            {
                yield return ((int)row[0], values);
            }
        }
    }
}
