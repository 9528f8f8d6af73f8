using QlgGates.Cli.Runs;

namespace QlgGates.Cli.Reports;

/// <summary>
/// A table with one row a recorded step: each column's extremes over every row, and enough rows to draw its curves.
/// </summary>
internal sealed class History
{
    private const int MostCurvePoints = 2000;

    private readonly string[] _columns;
    private readonly List<double[]> _rows = [];
    private readonly (double Least, double Most)[] _extremes;

    public History(string path, string[] columns, Timeline timeline)
    {
        (_columns, _extremes) = (columns, [.. columns.Select(_ => (double.PositiveInfinity, double.NegativeInfinity))]);
        (long record, long every) = (0, (timeline.Records + MostCurvePoints - 1) / MostCurvePoints);
        foreach (double[] row in CsvSeries.Read(path, columns.Length))
        {
            for (int column = 0; column < row.Length; column++)
            {
                _extremes[column] = (
                    double.MinNumber(_extremes[column].Least, row[column]),
                    double.MaxNumber(_extremes[column].Most, row[column])
                );
            }

            if (record++ % every == 0 || record == timeline.Records)
            {
                _rows.Add([.. row]);
            }
        }
    }

    public IReadOnlyList<string> Columns => _columns;

    public IEnumerable<(double Step, double Value)> this[string column] => _rows.Select(row => (row[0], row[PlaceOf(column)]));

    public double Last(string column) => _rows[^1][PlaceOf(column)];

    public (double Least, double Most) Extremes(string column) => _extremes[PlaceOf(column)];

    private int PlaceOf(string column) => Array.IndexOf(_columns, column);
}
