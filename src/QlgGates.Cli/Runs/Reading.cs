namespace QlgGates.Cli.Runs;

/// <summary>All that a run records at one step.</summary>
/// <param name="Step">The step.</param>
/// <param name="Records">The record of each <see cref="SiteTable"/>, by its name.</param>
/// <param name="Observables">The row of observables.csv.</param>
/// <param name="Differences">The row of comparison.csv, in a comparison.</param>
internal sealed record Reading(
    int Step,
    Dictionary<string, double[]> Records,
    double[] Observables,
    double[]? Differences = null
);
