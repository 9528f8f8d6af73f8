using QlgGates.Cli.Scenarios;
using QlgGates.Formats;
using QlgGates.Simulation;

namespace QlgGates.Cli.Runs;

/// <summary>
/// A run's checkpoint.h5: a state file whose label has the digests of the run's order and of its tables before that step, so that
/// it goes on with no others. Its own step is recorded on resuming, since whether it is depends on where the run ends.
/// </summary>
internal sealed class Checkpoint(Job job, Scenario scenario, RunOrder order, ResultFolder folder)
{
    private readonly string _path = folder[ResultFolder.Checkpoint];
    private readonly string _ofOrder = $"run {order.Digest()} ";

    /// <summary>Flushes the tables, then saves the state. Every rank must, though only the root has a recorder.</summary>
    public void Save(Register state, int step, Recorder? recorder)
    {
        recorder?.FlushToDisk();
        state.SaveLabelled(_path, step, $"{_ofOrder}before {recorder?.Digest()}");
    }

    /// <summary>
    /// The latest state that the folder holds of the run, or null. One that is no checkpoint of today's form becomes one first.
    /// </summary>
    public (Register State, int Step)? Restore()
    {
        try
        {
            // A run that only lacks its reports goes on from its checkpoint, which alone is sure to give the same bits.
            bool exists = job.Any(File.Exists(_path));
            int latest = exists || order.SavedAs is not null ? order.Steps - 1 : order.Steps;
            if (FinalState(after: exists ? StateFile.ReadStep(_path) : 0, latest) is { } final)
            {
                return Adopted(final);
            }

            return exists ? Load() : null;
        }
        catch (InvalidDataException damage)
        {
            throw folder.CannotResume(damage.Message);
        }
    }

    /// <summary>The tables, after the records before a step. Only the root has them.</summary>
    public Recorder? TablesBefore(int step) =>
        job.IsRoot ? new Recorder(scenario, order, folder, order.Timeline(scenario).RecordsBefore(step)) : null;

    private (Register State, int Step) Load()
    {
        string? label = StateFile.ReadLabel(_path);
        if (label is null ? order.LabelsCheckpoints : !label.StartsWith(_ofOrder, StringComparison.Ordinal))
        {
            throw folder.CannotResume(
                $"{_path} belongs to another run than {ResultFolder.Order} describes: the scenario, steps or command there "
                    + "were changed, or the checkpoint comes from elsewhere. Put back what was changed."
            );
        }

        StateFileInfo info = StateFile.Describe(_path);
        if (
            info.Modes != scenario.Lattice.Modes
            || info.Step > order.Steps
            || (scenario.IsOnlyParticles && !info.ParticleNumbers.SequenceEqual([scenario.ParticleCount]))
        )
        {
            throw folder.CannotResume(
                $"{_path} belongs to another run: it has {string.Join(", ", info.ParticleNumbers)} particles in {info.Modes} modes at step {info.Step}."
            );
        }

        // Before format version 3 of the order, a label covered its own step's record too. In version 1 there was none.
        int step = (int)info.Step;
        bool isCurrent = label?.StartsWith(_ofOrder + "before ", StringComparison.Ordinal) ?? false;
        using (
            Recorder? tables =
                isCurrent || !job.IsRoot
                    ? TablesBefore(step)
                    : new Recorder(
                        scenario,
                        order,
                        folder,
                        new Timeline(order.FirstSteps, scenario.RecordEvery).RecordsThrough(step)
                    )
        )
        {
            if (tables is not null && label is not null && !label.EndsWith(" " + tables.Digest(), StringComparison.Ordinal))
            {
                throw folder.CannotResume(
                    $"The tables in {folder.Path} are not those that {ResultFolder.Checkpoint} was saved with: one is altered, damaged or from another run."
                );
            }
        }

        (Register State, int Step) loaded = (StateFile.Load(_path, order.StoredAs), step);
        return isCurrent ? loaded : Adopted(loaded);
    }

    /// <summary>The state.h5 of an earlier end, if it has the occupations that the run recorded at its step.</summary>
    private (Register State, int Step)? FinalState(long after, int latest)
    {
        string path = folder[ResultFolder.State];
        if (!job.Any(File.Exists(path)) || StateFile.Describe(path) is not { } info || info.Step <= after || info.Step > latest)
        {
            return null;
        }

        Register state = StateFile.Load(path, order.StoredAs);
        double[] occupations = state.Occupations();
        bool IsRecorded() =>
            folder.Has(SiteTable.Density(scenario).FileName(order.AsHdf5))
            && SiteTable
                .Density(scenario)
                .Read(folder, order.AsHdf5)
                .Any(record =>
                    record.Step == info.Step
                    && record.Values.Length == occupations.Length
                    && record.Values.Zip(occupations).All(mode => Math.Abs(mode.First - mode.Second) < 1e-9)
                );
        if (job.Any(job.IsRoot && !IsRecorded()))
        {
            state.Dispose();
            job.Warn($"{path} does not have the occupations that the run recorded at step {info.Step}, so it is not used.");
            return null;
        }

        using Register? plain = order.OnSublattices && state.Groups is null ? state : null;
        return (plain?.ToGroups(scenario.Lattice.Sublattices) ?? state, (int)info.Step);
    }

    private (Register State, int Step) Adopted((Register State, int Step) found)
    {
        using Recorder? tables = TablesBefore(found.Step);
        Save(found.State, found.Step, tables);
        return found;
    }
}
