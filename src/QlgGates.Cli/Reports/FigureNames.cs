namespace QlgGates.Cli.Reports;

/// <summary>The figures of runs and sweeps, by the names of their files.</summary>
internal static class FigureNames
{
    public const string Density = "density";
    public const string Antiparticles = "antiparticles";
    public const string Pairs = "pair_correlation";
    public const string Comparison = "comparison";
    public const string Observables = "observables";
    public const string Momentum = "momentum";
    public const string Spectrum = "spectrum";
    public const string Sweep = "sweep";

    public static string[] All => [Density, Antiparticles, Pairs, Comparison, Observables, Momentum, Spectrum, Sweep];
}
