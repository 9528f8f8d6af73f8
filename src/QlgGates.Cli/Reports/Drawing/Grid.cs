using CommunityToolkit.HighPerformance;

namespace QlgGates.Cli.Reports;

/// <summary>Values for a map, [row, column] with row 0 at the bottom, and the edges of the area that they cover.</summary>
internal sealed record Grid(double[,] Values, double Left, double Right, double Bottom, double Top)
{
    /// <summary>The largest size of a value. NaN stands for none.</summary>
    public double Largest { get; } = LargestOf(Values);

    public static Grid Of(
        int rows,
        int columns,
        Func<int, int, double> valueAt,
        double left,
        double right,
        double bottom,
        double top
    )
    {
        double[,] values = new double[rows, columns];
        for (int row = 0; row < rows; row++)
        {
            for (int column = 0; column < columns; column++)
            {
                values[row, column] = valueAt(row, column);
            }
        }

        return new Grid(values, left, right, bottom, top);
    }

    /// <summary>
    /// The top of a colour scale for some maps. A few cells far above the rest, such as a point particle's start, are
    /// clipped.
    /// </summary>
    public static double Ceiling(params Grid[] maps)
    {
        double largest = Math.Max(maps.Max(map => map.Largest), 1e-12);
        double[] lit = [.. maps.SelectMany(map => map.Values.AsSpan().ToArray()).Where(value => value > 1e-3 * largest).Order()];
        return lit.Length == 0 ? largest : Math.Min(largest, 2 * lit[(int)(0.97 * lit.Length)]);
    }

    /// <summary>The means over blocks of cells. The blocks must tile the grid.</summary>
    public Grid Averaged(int rows, int columns) =>
        rows * columns == 1
            ? this
            : Of(
                Values.GetLength(0) / rows,
                Values.GetLength(1) / columns,
                (row, column) =>
                    Enumerable
                        .Range(0, rows * columns)
                        .Average(cell => Values[(row * rows) + (cell / columns), (column * columns) + (cell % columns)]),
                Left,
                Right,
                Bottom,
                Top
            );

    public IEnumerable<(double X, double Y, double Value)> Centres()
    {
        (int rows, int columns) = (Values.GetLength(0), Values.GetLength(1));
        static double Centre(double first, double last, int cell, int cells) =>
            Math.Round(first + ((last - first) * (cell + 0.5) / cells), 10);
        return Enumerable
            .Range(0, rows * columns)
            .Select(cell =>
                (
                    Centre(Left, Right, cell % columns, columns),
                    Centre(Bottom, Top, cell / columns, rows),
                    Values[cell / columns, cell % columns]
                )
            );
    }

    public Grid Minus(Grid other) =>
        Of(
            Values.GetLength(0),
            Values.GetLength(1),
            (row, column) => Values[row, column] - other.Values[row, column],
            Left,
            Right,
            Bottom,
            Top
        );

    private static double LargestOf(double[,] values)
    {
        double largest = 0;
        foreach (double value in values)
        {
            largest = double.MaxNumber(largest, Math.Abs(value));
        }

        return largest;
    }
}
