using QlgGates.Cli.Runs;

namespace QlgGates.Cli.Reports;

/// <summary>One number a site at each recorded step, read from a run's tables each time it is asked for.</summary>
/// <param name="Name">What a title calls it.</param>
/// <param name="Records">Gives the records one at a time, in one array.</param>
/// <param name="IsSigned">Whether it may be negative.</param>
internal sealed record Quantity(string Name, Func<IEnumerable<(int Step, double[] Values)>> Records, bool IsSigned = false)
{
    /// <summary>One column of a table, or else the sum of all.</summary>
    public static Quantity Of(string name, SiteTable table, ResultFolder folder, bool asHdf5, int? column = null)
    {
        IEnumerable<(int, double[])> Records()
        {
            (double[] sums, int width) = (new double[table.Torus.Sites], table.Columns.Length);
            foreach ((int step, double[] values) in table.Read(folder, asHdf5))
            {
                Array.Clear(sums);
                for (int i = column ?? 0; i < values.Length; i += column is null ? 1 : width)
                {
                    sums[i / width] += values[i];
                }

                yield return (step, sums);
            }
        }

        return new Quantity(name, Records);
    }
}
