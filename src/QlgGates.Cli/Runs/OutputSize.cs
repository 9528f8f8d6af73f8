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
    private const double Reports = 1e6;

    public double Bytes => BytesOf(order, scenario.RecordEvery);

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

    private double BytesOf(RunOrder run, int recordEvery)
    {
        // Outside the particles' light cones, an occupation is written as 0.
        (int modes, int sites) = (scenario.Lattice.Modes, scenario.Lattice.Sites);
        double reached = Math.Min(modes, scenario.Particles.Sum(particle => particle.Support * Math.Max(1, 2.0 * run.Steps)));
        double density = (sites * (Digits(run.Steps) + Digits(sites - 1) + 6.0)) + (reached * LongestNumber);
        double record = run.Compare ? (2 * density) + (7 * (LongestNumber + 2)) : density;

        // A new checkpoint is whole before the old one goes.
        int states =
            run.CheckpointEvery is not null ? 2
            : run.SaveState ? 1
            : 0;
        return (new Timeline(run.Steps, recordEvery).Records * record) + (states * stateBytes) + Reports;
    }
}
