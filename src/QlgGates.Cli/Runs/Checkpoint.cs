using QlgGates.Cli.Scenarios;
using QlgGates.Formats;
using QlgGates.Simulation;

namespace QlgGates.Cli.Runs;

/// <summary>
/// A run's checkpoint.h5: a state file whose label has the digests of the run's order and of its tables so far, so that it
/// goes on with no others.
/// </summary>
internal sealed class Checkpoint(RunOrder order, ResultFolder folder)
{
    private readonly string _path = folder[ResultFolder.Checkpoint];
    private readonly string _ofOrder = $"run {order.Digest()} ";

    /// <summary>The label of the checkpoint that was loaded. Those of release 0.1.0 have none.</summary>
    private string? _loaded;

    public bool Exists => File.Exists(_path);

    /// <summary>Flushes the tables, then saves the state. Every rank must, though only the root has a recorder.</summary>
    public void Save(Register state, int step, Recorder? recorder)
    {
        recorder?.FlushToDisk();
        state.SaveLabelled(_path, step, Label(recorder));
    }

    public (Register State, int Step) Load(Scenario scenario)
    {
        try
        {
            _loaded = StateFile.ReadLabel(_path);
            if (_loaded is null ? order.LabelsCheckpoints : !_loaded.StartsWith(_ofOrder, StringComparison.Ordinal))
            {
                throw folder.CannotResume(
                    $"{_path} belongs to another run than {ResultFolder.Order} describes: the scenario, steps or command there "
                        + "were changed, or the checkpoint comes from elsewhere. Put back what was changed."
                );
            }

            long step = StateFile.ReadStep(_path);
            Register state = StateFile.Load(_path, order.OnSublattices ? Backend.Auto : order.Backend);
            if (
                state.Modes == scenario.Lattice.Modes
                && step <= order.Steps
                && state.ParticleNumbers.SequenceEqual([scenario.Particles.Length])
            )
            {
                return (state, (int)step);
            }

            using (state)
            {
                throw folder.CannotResume(
                    $"{_path} belongs to another run: it has {string.Join(", ", state.ParticleNumbers)} particles in {state.Modes} modes at step {step}."
                );
            }
        }
        catch (InvalidDataException damage)
        {
            throw folder.CannotResume(damage.Message);
        }
    }

    /// <summary>Refuses tables other than those that the loaded checkpoint was saved after.</summary>
    public void RequireOwnTables(Recorder recorder)
    {
        if (_loaded is not null && _loaded != Label(recorder))
        {
            throw folder.CannotResume(
                $"The tables in {folder.Path} are not those that {ResultFolder.Checkpoint} was saved with: one is altered, damaged or from another run."
            );
        }
    }

    private string Label(Recorder? recorder) => $"{_ofOrder}tables {recorder?.Digest()}";
}
