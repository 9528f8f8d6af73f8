namespace QlgGates.Cli.Reports;

/// <summary>The figures that show where a run's particles are.</summary>
internal interface IDensityFigures
{
    /// <summary>In a comparison, the largest difference between the maps of the many-body run and of the one-body runs.</summary>
    double? LargestDifference { get; }

    /// <summary>What a player can show, which on a ring is nothing.</summary>
    IReadOnlyList<Frames> Films { get; }

    IEnumerable<Chapter> Chapters();
}
