using QlgGates.Cli.Reports;
using QlgGates.Cli.Scenarios;

namespace QlgGates.Cli.Runs;

/// <summary>The most that a run writes, held against the free space where it will.</summary>
/// <param name="scenario">The scenario.</param>
/// <param name="order">The run.</param>
/// <param name="stateBytes">The size of one state file.</param>
internal sealed class OutputSize(Scenario scenario, RunOrder order, double stateBytes)
{
    /// <summary>The digits of 1.2345678901234567E-123, beyond the one of a zero.</summary>
    private const int LongestNumber = 22;
    private const double LongestCsv = 1e9;

    /// <summary>The page and the pictures, and then a row of a figure's numbers.</summary>
    private const double Reports = 1e6;
    private const double FigureRow = 100;

    public double Bytes => BytesOf(order, scenario.RecordEvery);

    public bool IsTooLongForCsv => DensityAsCsv > LongestCsv;

    /// <summary>At most how long density.csv would be.</summary>
    public double DensityAsCsv => order.Timeline(scenario).Records * CsvRecord(SiteTable.Density(scenario), order.Steps);

    /// <summary>The space for a run's files, those that it will replace or go on with included. Null if it is unknown.</summary>
    public static long? Available(ResultFolder folder)
    {
        try
        {
            var drive = new DriveInfo(folder.AndParents().First(Directory.Exists));
            return drive.TotalSize > 0 ? drive.AvailableFreeSpace + folder.BytesOfResults() : null;
        }
        catch (Exception error) when (error is IOException or ArgumentException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    /// <param name="folder">Where the run writes.</param>
    /// <param name="started">Whether the run is being resumed, so that its steps are settled.</param>
    public void RequireRoom(ResultFolder folder, bool started)
    {
        if (Available(folder) is { } room && Bytes > room)
        {
            throw new InputException(
                $"{scenario.File}: {order.Steps:N0} steps write up to {Footprint.Size(Bytes)}, but the disk has {Footprint.Size(room)} for {folder.Path}. "
                    + (started ? "Free some space, or move the folder." : $"What would fit: {string.Join("; ", WhatFits(room))}.")
                    + " To go ahead regardless, add --ignore-disk-space."
            );
        }
    }

    public IEnumerable<string> WhatFits(long room)
    {
        int steps = Footprint.Largest(order.Steps, count => BytesOf(order with { Steps = count }, scenario.RecordEvery) <= room);
        int tooOften = Footprint.Largest(order.Steps, every => BytesOf(order, every) > room);
        RunOrder stateless = order with { SaveState = false, CheckpointEvery = null };
        string?[] ways =
        [
            steps > 0 ? $"--steps {steps}" : null,
            tooOften < order.Steps ? $"record_every = {tooOften + 1} under [run]" : null,
            BytesOf(stateless, scenario.RecordEvery) <= room ? "this run without --save-state and --checkpoint-every" : null,
            "this run on a larger disk, with --out",
        ];
        return ways.OfType<string>();
    }

    private static int Digits(int number) => $"{number}".Length;

    private double CsvRecord(SiteTable table, int steps)
    {
        // Outside the particles' light cones, an occupation is written as 0.
        double nonzero =
            scenario.IsOnlyParticles && !table.ByMomentum
                ? Math.Min(table.Values, scenario.Particles.Sum(particle => scenario.Reach(particle, steps)))
                : table.Values;
        double place = table.Torus.Lengths.Sum(length => 1 + (table.ByMomentum ? LongestNumber + 2 : Digits(length - 1)));
        return (table.Torus.Sites * (Digits(steps) + 1 + place + (2 * table.Columns.Length)))
            + (nonzero * (LongestNumber + (scenario.IsOverSea ? 1 : 0)));
    }

    /// <summary>
    /// What grows with the run: the curves' points, the cells of maps that no CSV table has, and a player's frames.
    /// </summary>
    private double FigureBytes(RunOrder run, long records)
    {
        (double sites, bool isRing) = (scenario.Torus.Sites, scenario.Torus.Dimensions == 1);
        double curves =
                Math.Min(records, 4000)
                * (Math.Min(20, ObservableColumns.Of(scenario, run.Compare).Length) + (run.Compare ? 6 : 0)),
            pairs = isRing && scenario.ParticleCount > 1 && !scenario.IsOverSea
                ? Math.Pow(Math.Min(sites, 256), 2) * (run.Compare ? 5 : 1)
                : 0,
            maps = run.AsHdf5 ? 1e6 : 0,
            frames = isRing ? 0 : 3 * 4 * Math.Min(records, 81) * Math.Min(3 * sites, 1 << 16);
        return (FigureRow * (curves + pairs + maps))
            + frames
            + (run.Figures.Size is null && run.Figures.Format == FigureFormat.Png ? 0 : 10 * Reports);
    }

    private double BytesOf(RunOrder run, int recordEvery)
    {
        // One table at a time is there twice while it becomes HDF5.
        SiteTable[] tables = SiteTable.Of(scenario, run.Compare);
        double bySite = run.AsHdf5
            ? tables.Append(tables[0]).Sum(table => 8.0 * (table.Values + 1))
            : tables.Sum(table => CsvRecord(table, run.Steps));
        double record =
            bySite
            + (
                (ObservableColumns.Of(scenario, run.Compare).Length + (run.Compare ? Recorder.DifferenceColumns.Length : 0))
                * (LongestNumber + 3)
            );
        double start = scenario.Start is { } file ? new FileInfo(file.Path).Length : 0,
            drawn = run.Figures.AreDrawn ? FigureBytes(run, new Timeline(run.Steps, recordEvery).Records) : 0;

        // A new checkpoint is whole before the old one goes.
        int states =
            run.CheckpointEvery is not null ? 2
            : run.SaveState ? 1
            : 0;
        return (new Timeline(run.Steps, recordEvery).Records * record) + (states * stateBytes) + start + drawn + Reports;
    }
}
