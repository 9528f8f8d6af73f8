namespace QlgGates.Cli.Runs;

/// <summary>The choices of <c>--series</c>.</summary>
internal enum SeriesForm
{
    Auto,
    Csv,
    Hdf5,
}
