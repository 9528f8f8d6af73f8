using QlgGates.Cli.Reports;
using QlgGates.Cli.Scenarios;
using QlgGates.Simulation;

namespace QlgGates.Cli.Runs;

/// <summary>What the command line asks of a run, before its scenario settles the backend and the form of its tables.</summary>
internal sealed record RunRequest(
    bool Compare,
    int? Steps,
    Backend Backend,
    bool SaveState,
    int? CheckpointEvery,
    SeriesForm Series,
    FigureOptions Figures
)
{
    public (RunOrder Order, Footprint Footprint) Settle(Scenario scenario, Job job)
    {
        var footprint = new Footprint(scenario, scenario.StepsOr(Steps), Backend, Compare, job.Ranks, job.RanksOnThisMachine);
        var order = new RunOrder(
            Compare,
            scenario.File,
            scenario.Text,
            footprint.Steps,
            footprint.Backend,
            SaveState,
            CheckpointEvery
        )
        {
            Settings = scenario.Settings,
            Figures = Figures,
            OnSublattices = footprint.OnSublattices,
            SavedAs = footprint.SavedAs,
        };
        return (
            order with
            {
                AsHdf5 = Series == SeriesForm.Auto ? footprint.Output(order).IsTooLongForCsv : Series == SeriesForm.Hdf5,
            },
            footprint
        );
    }

    /// <summary>What the user should know before the run starts.</summary>
    public IEnumerable<string> Notes(Scenario scenario, RunOrder order, Footprint footprint)
    {
        if (footprint.Advice is { } advice)
        {
            yield return advice;
        }

        if (order.AsHdf5 && Series == SeriesForm.Auto)
        {
            string files = string.Join(", ", SiteTable.Of(scenario, Compare).Select(table => table.FileName(asHdf5: true)));
            yield return $"density.csv would take up to {Footprint.Size(footprint.Output(order).DensityAsCsv)}, so the series is written as HDF5: {files}. "
                + "Raise record_every to write less, or add --series csv.";
        }
    }
}
