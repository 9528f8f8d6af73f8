using QlgGates.Cli.Runs;

namespace QlgGates.Cli.Sweeps;

/// <summary>
/// Where a sweep keeps its points: each is a run in points/0001, points/0002, …, in the order of sweep.csv's rows.
/// </summary>
internal static class SweepFolder
{
    private const string Points = "points";

    public static ResultFolder Point(this ResultFolder sweep, int point) => new(Path.Combine(sweep[Points], $"{point + 1:0000}"));

    /// <summary>
    /// The folder to go on in: the chosen one if it holds this sweep, or else a default one where it is unfinished.
    /// </summary>
    public static ResultFolder? Holding(SweepOrder order, string? chosen, string name) =>
        chosen is not null
            ? (order.IsIn(new ResultFolder(chosen)) ? new ResultFolder(chosen) : null)
            : Enumerable
                .Range(1, int.MaxValue)
                .Select(number => ResultFolder.For(null, name, number))
                .TakeWhile(folder => Path.Exists(folder.Path))
                .FirstOrDefault(folder => !folder.IsComplete && order.IsIn(folder));

    /// <summary>Deletes earlier results, and writes the order only once no point of another sweep is left.</summary>
    public static void Begin(ResultFolder sweep, SweepOrder order, bool force)
    {
        ResultFolder[] earlier =
        [
            .. (Directory.Exists(sweep[Points]) ? Directory.GetDirectories(sweep[Points]) : [])
                .Where(path => Path.GetFileName(path).All(char.IsAsciiDigit))
                .Select(path => new ResultFolder(path)),
        ];
        Array.ForEach(earlier, point => point.RequireFree(force));
        sweep.Prepare(force);
        foreach (ResultFolder point in earlier)
        {
            using (FolderClaim.Of(point))
            {
                point.Prepare(force);
            }

            if (!Directory.EnumerateFileSystemEntries(point.Path).Any())
            {
                Directory.Delete(point.Path);
            }
        }

        sweep.Save(ResultFolder.SweepOrder, order.ToJson());
    }
}
