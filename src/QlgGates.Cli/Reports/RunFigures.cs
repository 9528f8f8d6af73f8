using QlgGates.Cli.Runs;
using QlgGates.Cli.Scenarios;
using QlgGates.Dirac;
using static QlgGates.Cli.Reports.ComparisonHistory;

namespace QlgGates.Cli.Reports;

/// <summary>The figures of <c>run</c> and <c>compare</c>. Those of the density all show the same sites.</summary>
internal sealed class RunFigures
{
    /// <summary>With no more records than this, a map is seen to be made of bands.</summary>
    private const int FewRecords = 30;

    private readonly Timeline _timeline;
    private readonly DensityHistory _density;
    private readonly ShownSites _shown;
    private readonly FieldPlots _fields;
    private readonly Grid? _oneBody;
    private readonly bool _inPairs;
    private readonly string _beyondExchange;

    /// <param name="scenario">What was run.</param>
    /// <param name="timeline">Its recorded steps.</param>
    /// <param name="density">Its density.</param>
    /// <param name="oneBody">In a comparison, the summed density of the one-body runs.</param>
    public RunFigures(Scenario scenario, Timeline timeline, DensityHistory density, DensityHistory? oneBody)
    {
        (_timeline, _density, _inPairs) = (timeline, density, scenario.IsOnOneSublattice);
        _beyondExchange = scenario.Lattice.Statistics == Statistics.Fermion ? "Interaction" : "Statistics, interaction";
        _shown = oneBody is null ? DensityHistory.Shown(density) : DensityHistory.Shown(density, oneBody);
        _fields = new FieldPlots(scenario.Lattice, _shown);
        (Map, _oneBody) = (MapOf(density), oneBody is null ? null : MapOf(oneBody));
        Difference = _oneBody is null ? null : Map.Minus(_oneBody);
    }

    public Grid Map { get; }

    /// <summary>In a comparison, the many-body density less that of the one-body runs.</summary>
    public Grid? Difference { get; }

    /// <summary>A sentence for the caption of a map with dashed lines, or else nothing.</summary>
    public string WallNote => _fields.Walls().Length > 0 ? " Dashed lines mark where a field jumps." : "";

    private string DensityLabel => "particles per site" + Averaging;

    private string PairLabel => "pairs per site²" + Averaging;

    private string Averaging => _inPairs ? ", two-site mean" : "";

    /// <summary>The density and the current. Fields that vary stand below the density, with its first and last profile.</summary>
    public Figure Density()
    {
        Panel map = SpaceTime("Density").Map(Map, DensityLabel, Grid.Ceiling(Map)).Walls(_fields.Walls()),
            current = ByStep("Total current", "n↑ − n↓, summed over sites").Line("", _density.Current).Covering(-0.05, 0.05);
        return !_fields.Vary
            ? new Figure(2, map, current)
            : new Figure(
                2,
                map.Aligned(),
                current,
                _fields.Panel().WholeX().Aligned(),
                new Panel("Density at the start and the end", _shown.Label("site"), DensityLabel)
                    .Line("step 0", _density.Profile(Binned(_shown), atEnd: false))
                    .Line($"step {_timeline.Steps}", _density.Profile(Binned(_shown), atEnd: true))
                    .Covering(0, 0)
                    .Across(_shown.Left, _shown.Right)
                    .WholeX()
                    .Walls(_fields.Walls(), onDark: false)
            );
    }

    public Figure Comparison(ComparisonHistory differences)
    {
        (double top, double[] walls) = (Grid.Ceiling(Map, _oneBody!), _fields.Walls());
        return new Figure(
            2,
            SpaceTime("Many-body run").Map(Map, DensityLabel, top).Walls(walls),
            SpaceTime("Sum of the one-body runs").Map(_oneBody!, DensityLabel, top).Walls(walls),
            SpaceTime("Many-body less one-body").Differences(Difference!, DensityLabel).Walls(walls, onDark: false),
            ByStep("Likeness to a Slater determinant", "fidelity or occupation")
                .Line("fidelity with the one-body runs", differences[Column.Fidelity])
                .Dots("N-th natural occupation", differences[Column.LastNaturalOccupation], size: 6)
                .Covering(0, 1)
        );
    }

    /// <summary>
    /// One panel for a run. For a comparison, the three descriptions, the two effects between them, and double occupancy.
    /// </summary>
    public Figure Pairs(PairMaps pairs, ComparisonHistory? differences)
    {
        Panel SiteBySite(string title) =>
            new Panel(title, pairs.Shown.Label("site of one particle"), "site of another").WholeX().WholeY().Square();
        Grid[] maps = [.. pairs.Grids().Select(map => map.Averaged(Merged(pairs.Shown), Merged(pairs.Shown)))];
        double top = Grid.Ceiling(maps);
        if (differences is null)
        {
            return new Figure(1, SiteBySite($"Pair correlation at step {_timeline.Steps}").Map(maps[0], PairLabel, top));
        }

        (Grid exchange, Grid interaction) = (maps[1].Minus(maps[2]), maps[0].Minus(maps[1]));
        return new Figure(
            3,
            SiteBySite($"Distinguishable particles, step {_timeline.Steps}").Map(maps[2], PairLabel, top),
            SiteBySite($"Slater determinant, step {_timeline.Steps}").Map(maps[1], PairLabel, top),
            SiteBySite($"Many-body state, step {_timeline.Steps}").Map(maps[0], PairLabel, top),
            SiteBySite("Exchange: determinant less distinguishable").Differences(exchange, PairLabel, interaction),
            SiteBySite($"{_beyondExchange}: many-body less determinant").Differences(interaction, PairLabel, exchange),
            ByStep("Double occupancy", "pairs that share a site")
                .Line("many-body", differences[Column.DoubleOccupancy])
                .Line("determinant", differences[Column.DoubleOccupancyOfDeterminant], dashed: true)
                .Line("distinguishable", differences[Column.DoubleOccupancyOfDistinguishable], dashed: true)
                .Covering(0, 1e-3)
        );
    }

    private ShownSites Binned(ShownSites shown) => _inPairs ? shown.InPairs() : shown;

    /// <summary>How many bins of the shown sites make one cell of a map.</summary>
    private int Merged(ShownSites shown) => Binned(shown).SitesPerBin / shown.SitesPerBin;

    private Grid MapOf(DensityHistory history) => history.Map(_shown).Averaged(1, Merged(_shown));

    private Panel ByStep(string title, string label) =>
        new Panel(title, "step", label).WholeX().Across(-0.5 - (0.02 * _timeline.Steps), 0.5 + (1.02 * _timeline.Steps));

    private Panel SpaceTime(string title) =>
        new Panel(
            title,
            _shown.Label("site"),
            _timeline.Records <= Math.Min(FewRecords, _timeline.Steps)
                ? $"step (nearest of the {_timeline.Records} recorded)"
                : "step"
        )
            .WholeX()
            .WholeY();
}
