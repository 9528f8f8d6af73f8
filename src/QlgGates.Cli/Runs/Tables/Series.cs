namespace QlgGates.Cli.Runs;

/// <summary>A table of numbers to which each recorded step adds.</summary>
internal abstract class Series(GrowingFile file) : IDisposable
{
    public GrowingFile Growing => file;

    /// <summary>Flushes the table, closes it, and gives it its name.</summary>
    public abstract void Complete();

    public void Dispose() => file.Dispose();
}
