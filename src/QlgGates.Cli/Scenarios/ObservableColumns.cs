namespace QlgGates.Cli.Scenarios;

/// <summary>The columns of observables.csv, which follow from the scenario.</summary>
internal static class ObservableColumns
{
    public const string Step = "step";

    public static string[] Pairs => ["particles", "antiparticles"];

    /// <summary>In a comparison, the pairs that there would be without interaction.</summary>
    public static string[] FreePairs => ["particles_free", "antiparticles_free"];

    public static string[] Of(Scenario scenario, bool compare) =>
        [
            Step,
            .. !scenario.IsOverSea ? [.. PerAxis(scenario, "mean"), .. PerAxis(scenario, "width")]
            : compare ? [.. Pairs, .. FreePairs]
            : Pairs,
            .. PerAxis(scenario, "current"),
            .. scenario.Regions.SelectMany(region => Of(scenario, region)),
        ];

    public static string[] PerAxis(Scenario scenario, string name) =>
        [.. "xyz"[..scenario.Torus.Dimensions].Select(axis => $"{name}_{axis}")];

    public static string Charge(Region region) => region.Name + "_charge";

    public static string Entropy(Region region) => region.Name + "_entropy";

    /// <summary>Refuses a region whose name is another column's, in any letter case, and a curve beside no column.</summary>
    public static void RequireDistinct(Scenario scenario)
    {
        var taken = new HashSet<string>(Of(scenario with { Regions = [] }, compare: true), StringComparer.OrdinalIgnoreCase);
        foreach (Region region in scenario.Regions)
        {
            if (Of(scenario, region).FirstOrDefault(column => !taken.Add(column)) is { } twice)
            {
                throw region
                    .Source.Required("name")
                    .Error($"observables.csv has a column '{twice}' already. Give this region another name.");
            }
        }

        string[] columns = Of(scenario, compare: false);
        if (
            scenario.Curves.FirstOrDefault(curve => !columns.Contains(curve.Beside, StringComparer.OrdinalIgnoreCase)) is
            { } stray
        )
        {
            throw stray
                .Source.Required("beside")
                .Error(
                    $"observables.csv has no column '{Node.Shortened(stray.Beside)}'. {Spelling.Advice(stray.Beside, columns)}"
                );
        }
    }

    private static string[] Of(Scenario scenario, Region region) =>
        [
            region.Name,
            .. scenario.IsOverSea ? [Charge(region)] : (string[])[],
            .. region.HasEntropy ? [Entropy(region)] : (string[])[],
        ];
}
