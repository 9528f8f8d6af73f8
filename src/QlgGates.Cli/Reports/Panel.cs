using ScottPlot;
using ScottPlot.Plottables;
using ScottPlot.TickGenerators;

namespace QlgGates.Cli.Reports;

/// <summary>One labelled plot. All the tool's use of the plotting library is here and in <see cref="Figure"/>.</summary>
internal sealed class Panel
{
    private const int LeftMargin = 84;
    private const int TopMargin = 44;
    private const int BottomMargin = 48;
    private const int LegendHeight = 34;
    private const int BarWidth = 115;
    private const double Noise = 1e-10;

    /// <summary>A line through no more points than this shows them, since it only joins them up.</summary>
    private const int FewPoints = 15;

    /// <summary>Okabe and Ito's colours, which stay apart for colour-blind readers.</summary>
    private static readonly Color[] Palette =
    [
        .. ((string[])["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9"]).Select(Color.FromHex),
    ];

    private int _series;
    private double _lowest = double.PositiveInfinity;
    private double _highest = double.NegativeInfinity;

    public Panel(string title, string xLabel, string yLabel)
    {
        Plot.Title(title, 17);
        Plot.XLabel(xLabel, 15);
        Plot.YLabel(yLabel, 15);
        Plot.Legend.FontSize = 13;
        Plot.Axes.Left.TickGenerator = Ticks();
        Plot.Axes.Bottom.TickGenerator = Ticks();
        Plot.Axes.Right.MinimumSize = 20;
    }

    public Plot Plot { get; } = BuiltInFont.NewPlot();

    /// <summary>
    /// A map of values that are not negative, in a perceptually uniform scale from 0 to <paramref name="top"/>.
    /// </summary>
    public Panel Map(Grid grid, string label, double top) =>
        Heatmap(grid, grid.Largest > 1.001 * top ? label + " (clipped)" : label, new ScottPlot.Colormaps.Viridis(), 0, top);

    /// <summary>A map of differences, in a diverging scale that is white at 0. Rounding noise stays white.</summary>
    public Panel Differences(Grid grid, string label, params Grid[] onTheSameScale)
    {
        double reach = Math.Max(onTheSameScale.Append(grid).Max(map => map.Largest), Noise);
        Heatmap(grid, label, new ScottPlot.Colormaps.Balance(), -reach, reach);

        // A blank map could be taken for one that failed.
        if (grid.Largest < Math.Max(Noise, reach / 100))
        {
            string size = grid.Largest < Noise ? $"below {Noise:0e0} everywhere" : $"largest size: {grid.Largest:0.#e0}";
            Annotation note = Plot.Add.Annotation(size, Alignment.MiddleCenter);
            (note.LabelFontSize, note.LabelBackgroundColor, note.LabelShadowColor) = (14, Colors.White, Colors.Transparent);
        }

        return this;
    }

    public Panel Line(string label, IEnumerable<(double X, double Y)> points, bool dashed = false) =>
        Series(label, points, scatter =>
        {
            scatter.MarkerSize = scatter.Data.GetScatterPoints().Count <= (dashed ? 1 : FewPoints) ? 7 : 0;
            (scatter.LineWidth, scatter.LinePattern) = (2, dashed ? LinePattern.DenselyDashed : LinePattern.Solid);
        });

    public Panel Dots(string label, IEnumerable<(double X, double Y)> points, float size = 7) =>
        Series(label, points, scatter => (scatter.MarkerSize, scatter.LineWidth) = (size, 0));

    /// <summary>Shows the curves so far and at least this range of y, so that rounding noise does not fill the plot.</summary>
    public Panel Covering(double bottom, double top)
    {
        (bottom, top) = (Math.Min(bottom, _lowest), Math.Max(top, _highest));
        double margin = 0.05 * (top > bottom ? top - bottom : 1);
        Plot.Axes.SetLimitsY(bottom - margin, top + margin);
        return this;
    }

    /// <summary>Shows just this range of x.</summary>
    public Panel Across(double left, double right)
    {
        Plot.Axes.SetLimitsX(left, right);
        return this;
    }

    /// <summary>Marks some values of x with dashed lines.</summary>
    public Panel Walls(IEnumerable<double> places, bool onDark = true)
    {
        foreach (double x in places)
        {
            Plot.Add.VerticalLine(x, 1.5f, onDark ? Colors.White : Colors.DimGray, LinePattern.Dashed);
        }

        return this;
    }

    /// <summary>Labels only whole numbers along x, for what is counted.</summary>
    public Panel WholeX() => Whole(Plot.Axes.Bottom);

    /// <summary>Labels only whole numbers along y.</summary>
    public Panel WholeY() => Whole(Plot.Axes.Left);

    /// <summary>Gives a map's two axes one length.</summary>
    public Panel Square() => Framed(Figure.PanelHeight - TopMargin - BottomMargin, BottomMargin);

    /// <summary>Puts the x axis where other aligned panels have theirs, with or without a colour bar. It goes last.</summary>
    public Panel Aligned() =>
        Framed(Figure.PanelWidth - LeftMargin - BarWidth - 20, BottomMargin + (_series > 1 ? LegendHeight : 0));

    /// <summary>Labels both axes with powers of ten, for points that are given as their logarithms.</summary>
    public Panel LogLog()
    {
        foreach (IAxis axis in (IAxis[])[Plot.Axes.Left, Plot.Axes.Bottom])
        {
            axis.TickGenerator = new NumericAutomatic
            {
                IntegerTicksOnly = true,
                MinorTickGenerator = new LogMinorTickGenerator(),
                LabelFormatter = power => Number(Math.Pow(10, power)),
            };
        }

        return this;
    }

    private static NumericAutomatic Ticks() => new() { LabelFormatter = Number };

    private static string Number(double value) =>
        Math.Abs(value) is > 1e-15 and < 0.99e-4 ? $"{value:0.##e0}" : $"{Math.Round(value, 10) + 0.0:0.##########}";

    private Panel Whole(IAxis axis)
    {
        axis.TickGenerator = new NumericAutomatic { LabelFormatter = Number, IntegerTicksOnly = true };
        return this;
    }

    private Panel Framed(int width, int bottom)
    {
        Plot.Layout.Fixed(new PixelPadding(LeftMargin, Figure.PanelWidth - LeftMargin - width, bottom, TopMargin));
        return this;
    }

    private Panel Series(string label, IEnumerable<(double X, double Y)> points, Action<Scatter> style)
    {
        Coordinates[] finite =
        [
            .. points.Where(point => double.IsFinite(point.Y)).Select(point => new Coordinates(point.X, point.Y)),
        ];
        Color color = Palette[_series++ % Palette.Length];
        if (finite.Length > 0)
        {
            Scatter scatter = Plot.Add.Scatter(finite, color);
            scatter.LegendText = label;
            style(scatter);
            _lowest = Math.Min(_lowest, finite.Min(point => point.Y));
            _highest = Math.Max(_highest, finite.Max(point => point.Y));
        }

        // Below the axes, the legend cannot hide a curve.
        if (_series == 2)
        {
            Plot.ShowLegend(Edge.Bottom).Padding = new PixelPadding(4);
            (Plot.Legend.ShadowColor, Plot.Legend.OutlineWidth) = (Colors.Transparent, 0);
        }

        return this;
    }

    private Panel Heatmap(Grid grid, string label, IColormap colours, double bottom, double top)
    {
        Heatmap map = Plot.Add.Heatmap(grid.Values);
        (map.Colormap, map.FlipVertically, map.ManualRange) = (colours, true, new ScottPlot.Range(bottom, top));
        map.Rectangle = new CoordinateRect(grid.Left, grid.Right, grid.Bottom, grid.Top);
        ScottPlot.Panels.ColorBar bar = Plot.Add.ColorBar(map);
        (bar.Label, bar.LabelStyle.FontSize, bar.Axis.TickGenerator, bar.MinimumSize) = (label, 14, Ticks(), BarWidth);
        Plot.Axes.SetLimits(grid.Left, grid.Right, grid.Bottom, grid.Top);
        Plot.HideGrid();
        return this;
    }
}
