using System.Diagnostics;
using QlgGates.Cli.Reports;
using QlgGates.Cli.Scenarios;
using QlgGates.Formats;
using QlgGates.Simulation;

namespace QlgGates.Cli.Runs;

/// <summary>Takes a run from its start or a checkpoint to its reports.</summary>
/// <remarks>
/// A checkpoint is written after the rows before it are on the disk, and reports are made from the finished CSV files.
/// So a run may be killed at any moment, and resumes to the same results. The root holds the folder's claim throughout.
/// </remarks>
internal sealed class Runner(Job job, Scenario scenario, RunOrder order, ResultFolder folder)
{
    private readonly Timeline _timeline = new(order.Steps, scenario.RecordEvery);
    private readonly Stopwatch _total = Stopwatch.StartNew();
    private readonly Stopwatch _stepping = new();
    private readonly Checkpoint _checkpoint = new(order, folder);

    public int Start(bool force)
    {
        using var evolution = new Evolution(scenario, order);
        job.OnRoot(() =>
        {
            folder.Prepare(force);
            folder.Save(ResultFolder.Order, order.ToJson());
        });
        return Finish(evolution, keptRecords: 0);
    }

    /// <param name="fromStart">Whether to give up any checkpoint.</param>
    public int Resume(bool fromStart)
    {
        (Register? State, int Step) last = !fromStart && job.Any(_checkpoint.Exists) ? _checkpoint.Load(scenario) : default;
        using Register? stored = last.State;
        using var evolution = new Evolution(scenario, order, stored, last.Step);
        if (fromStart)
        {
            job.OnRoot(folder.DeleteAllButTheOrder);
        }

        job.OnRoot(() => job.Terminal.Error.WriteLine($"Resuming at step {last.Step} of {order.Steps}."));
        return Finish(evolution, stored is null ? 0 : _timeline.RecordsThrough(last.Step));
    }

    private int Finish(Evolution evolution, long keptRecords)
    {
        double setupSeconds = _total.Elapsed.TotalSeconds;
        using Recorder? recorder = job.IsRoot ? new Recorder(folder, order.Compare, scenario.Lattice.Sites, keptRecords) : null;
        try
        {
            if (keptRecords == 0)
            {
                evolution.Record(recorder);
            }
            else if (recorder is not null)
            {
                _checkpoint.RequireOwnTables(recorder);
            }

            if (!job.Terminal.WithProgress("Steps", order.Steps, job.IsRoot, report => TakeSteps(evolution, recorder, report)))
            {
                job.OnRoot(() =>
                    job.Terminal.Error.WriteLine(
                        $"Stopped at step {evolution.Step} of {order.Steps}. Go on with: {folder.ResumeCommand}"
                    )
                );
                return ExitCode.Failed;
            }

            if (order is { SaveState: true, OnSublattices: true, SavedAs: { } form })
            {
                evolution.State.SaveAs(form, folder[ResultFolder.State], evolution.Step);
            }
            else if (order.SaveState)
            {
                evolution.State.Save(folder[ResultFolder.State], evolution.Step);
            }

            double norm = evolution.State.Norm();
            PairMaps? pairs = evolution.Pairs();

            // The figures can have the state's memory.
            evolution.Dispose();
            recorder?.Complete();
            job.OnRoot(() =>
                new RunReport(scenario, order, folder, job.Ranks, norm, pairs).Write(
                    job.Terminal,
                    setupSeconds,
                    _stepping.Elapsed.TotalSeconds,
                    _total
                )
            );
            return ExitCode.Done;
        }
        catch (Exception error) when (error is IOException or InsufficientMemoryException)
        {
            // Only the root knows which folder it found free.
            string resume = job.IsRoot ? $" Go on with: {folder.ResumeCommand}" : "";
            throw new IOException(
                $"The run stopped at step {evolution.Step}: {error.Message.TrimEnd('.')}. Any checkpoint is whole.{resume}",
                error
            );
        }
    }

    /// <summary>Returns false if it was asked to stop, and has left a checkpoint.</summary>
    private bool TakeSteps(Evolution evolution, Recorder? recorder, Action<int> report)
    {
        while (evolution.Step < order.Steps)
        {
            int before = evolution.Step;
            _stepping.Start();
            evolution.Advance(_timeline.NextStop(before) - before);
            _stepping.Stop();
            if (_timeline.IsRecorded(evolution.Step))
            {
                evolution.Record(recorder);
            }

            report(evolution.Step);
            bool stopping = job.Any(job.Terminal.StopRequested);
            if (stopping || evolution.Step / order.CheckpointEvery > before / order.CheckpointEvery)
            {
                _checkpoint.Save(evolution.State, evolution.Step, recorder);
            }

            if (stopping)
            {
                return false;
            }
        }

        return true;
    }
}
