using QlgGates.Cli.Runs;

namespace QlgGates.Cli.Reports;

/// <summary>
/// A density.csv, averaged down to a picture's resolution as it is read, so that a run of any length takes bounded memory.
/// </summary>
internal sealed class DensityHistory
{
    private const int MostRows = 370;
    private const int MostColumns = 400;
    private const int MostCurvePoints = 2000;
    private const int MostKeptCells = 1 << 19;

    private readonly string _path;
    private readonly Timeline _timeline;
    private readonly ShownSites _ring;
    private readonly Grid _whole;
    private readonly bool[] _visited;
    private readonly double[] _first;
    private readonly double[] _last;

    /// <summary>The visible cells while they are few, so that a localised state is cropped without a second reading.</summary>
    private List<Cell>? _kept = [];

    public DensityHistory(string path, int sites, Timeline timeline)
    {
        (_path, _timeline, _ring) = (path, timeline, ShownSites.Whole(sites, MostColumns));
        (_visited, _first, _last) = (new bool[sites], new double[sites], new double[sites]);
        _whole = Average(FirstReading(), _ring);
    }

    /// <summary>The total current, n↑ − n↓, by step.</summary>
    public List<(double Step, double Value)> Current { get; } = [];

    /// <summary>Whether a record is one of the few thousand that a curve shows.</summary>
    public static bool IsOnCurve(long record, Timeline timeline) =>
        record % Parts(timeline.Records, MostCurvePoints) == 0 || record == timeline.Records - 1;

    /// <summary>The sites to show for some histories of one run.</summary>
    public static ShownSites Shown(params DensityHistory[] histories) =>
        ShownSites.Around(
            histories[0]._ring.Sites,
            site => histories.Any(history => history._visited[site]) ? 1 : 0,
            MostColumns
        );

    /// <summary>The density from step 0 to the last. A step that was not recorded shows the nearest one that was.</summary>
    public Grid Map(ShownSites shown) => shown == _ring ? _whole : Average(_kept ?? Rows().Select(Cell.Of), shown);

    /// <summary>The density along the ring, at the first step or the last.</summary>
    public IEnumerable<(double Site, double Value)> Profile(ShownSites shown, bool atEnd) =>
        Enumerable
            .Range(0, shown.Bins)
            .Select(bin => Enumerable.Range(shown.Start(bin), shown.Width(bin)))
            .Select(sites => (sites.Average(), sites.Average(site => (atEnd ? _last : _first)[shown.OnRing(site)])));

    private static long Parts(long count, long size) => (count + size - 1) / size;

    private IEnumerable<double[]> Rows() => CsvSeries.Read(_path, 4);

    /// <summary>The cells. On the way it notes all else that the figures need.</summary>
    private IEnumerable<Cell> FirstReading()
    {
        (long record, double current) = (0, 0);
        foreach (double[] row in Rows())
        {
            var cell = Cell.Of(row);
            _last[cell.Site] = cell.Density;
            if (cell.Step == 0)
            {
                _first[cell.Site] = cell.Density;
            }

            if (cell.Density > ShownSites.Visible)
            {
                _visited[cell.Site] = true;
                _kept = _kept?.Count < MostKeptCells ? _kept : null;
                _kept?.Add(cell);
            }

            current = (cell.Site == 0 ? 0 : current) + row[2] - row[3];
            if (cell.Site == _ring.Sites - 1 && IsOnCurve(record++, _timeline))
            {
                Current.Add((cell.Step, current));
            }

            yield return cell;
        }
    }

    private Grid Average(IEnumerable<Cell> cells, ShownSites shown)
    {
        long steps = _timeline.Steps + 1L;
        int stepsPerRow = (int)Parts(steps, MostRows),
            rows = (int)Parts(steps, stepsPerRow);
        double[,] sums = new double[rows, shown.Bins];
        foreach (Cell cell in cells)
        {
            if (shown.BinOf(cell.Site) is { } bin)
            {
                sums[cell.Step / stepsPerRow, bin] += cell.Density;
            }
        }

        long RecordsThrough(int row) =>
            row < 0 ? 0 : _timeline.RecordsThrough((int)(Math.Min(steps, (row + 1L) * stepsPerRow) - 1));
        long[] records = [.. Enumerable.Range(0, rows).Select(row => RecordsThrough(row) - RecordsThrough(row - 1))];
        int[] recorded = [.. Enumerable.Range(0, rows).Where(row => records[row] > 0)],
            nearest = [.. Enumerable.Range(0, rows).Select(row => recorded.MinBy(other => Math.Abs(other - row)))];
        return Grid.Of(
            rows,
            shown.Bins,
            (row, bin) => sums[nearest[row], bin] / records[nearest[row]] / shown.Width(bin),
            shown.Left,
            shown.Right,
            -0.5,
            steps - 0.5
        );
    }

    private readonly record struct Cell(int Step, int Site, double Density)
    {
        public static Cell Of(double[] row) => new((int)row[0], (int)row[1], row[2] + row[3]);
    }
}
