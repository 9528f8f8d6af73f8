using PureHDF;
using QlgGates.Simulation;
using QlgGates.Simulation.Engines;

namespace QlgGates.Formats;

/// <summary>Registers as HDF5 files, which h5py reads as complex128. docs/files.md gives the layout.</summary>
/// <remarks>Threads may call it at once, for different files.</remarks>
public static class StateFile
{
    /// <summary>The newest format version. Only a register with groups needs it; any other is written as version 1.</summary>
    public const int FormatVersion = 2;

    /// <summary>
    /// Saves a register of any backend, a piece at a time. An earlier file is replaced only once the new one is whole.
    /// </summary>
    /// <param name="state">The register.</param>
    /// <param name="path">The file.</param>
    /// <param name="step">A count of steps to store with it.</param>
    /// <exception cref="IOException">The file could not be written, or flushed to the disk.</exception>
    public static void Save(this Register state, string path, long step = 0) => Write(state, path, step, label: null);

    /// <summary>
    /// As <see cref="Save"/>, with a text that says what the state belongs to. Readers that know no labels still read the state.
    /// </summary>
    public static void SaveLabelled(this Register state, string path, long step, string label)
    {
        ArgumentException.ThrowIfNullOrEmpty(label);
        if (label.Contains('\0', StringComparison.Ordinal))
        {
            throw Guard.Invalid(nameof(label), $"HDF5 ends a text at a null character, but the label has one.");
        }

        Write(state, path, step, label);
    }

    /// <summary>
    /// Saves what <see cref="Register.ToBackend"/> would give. A sector or dense file needs no second state in memory.
    /// </summary>
    public static void SaveAs(this Register state, Backend backend, string path, long step)
    {
        ArgumentNullException.ThrowIfNull(state);
        bool streams = Guard.Defined(backend) is Backend.Sector or Backend.Dense or Backend.Mpi;
        using Register? converted =
            streams || (backend == state.Backend && state.Groups is null) ? null : state.ToBackend(backend);
        Write(converted ?? state, path, step, label: null, streams ? backend : null);
    }

    /// <summary>Loads a register, and checks it against the file's checksum.</summary>
    /// <param name="path">The file.</param>
    /// <param name="backend">Where to put the state. <see cref="Backend.Auto"/> takes the backend
    /// that it was saved from, with its groups.</param>
    /// <exception cref="InvalidDataException">The file is truncated, altered, of a newer format, or no state file.</exception>
    public static Register Load(string path, Backend backend = Backend.Auto)
    {
        Guard.Defined(backend);
        return new Register(Open(path, file => new StateReader(file).Read(backend)));
    }

    /// <summary>The step that a file was saved with. Only <see cref="Load"/> checks the checksum.</summary>
    /// <exception cref="InvalidDataException">The file is of a newer format, or no state file.</exception>
    public static long ReadStep(string path) => Open(path, file => new StateReader(file).Header.Step);

    /// <summary>The label that a file was saved with, or null if it has none.</summary>
    /// <exception cref="InvalidDataException">The label is altered, or the file is newer or no state file.</exception>
    public static string? ReadLabel(string path) => Open(path, file => new StateReader(file).ReadLabel());

    private static void Write(Register state, string path, long step, string? label, Backend? plain = null)
    {
        ArgumentNullException.ThrowIfNull(state);
        ArgumentException.ThrowIfNullOrEmpty(path);
        using Register.Lease lease = state.Borrow();
        StateSpace space = plain is { } backend
            ? lease.Engine.Space with
            {
                Backend = backend,
                Groups = null,
            }
            : lease.Engine.Space;
        StateWriter.Write(lease.Engine, space, Guard.AtLeast(step, 0), write => AtomicFile.Write(path, write), label);
    }

    private static T Open<T>(string path, Func<IH5Group, T> read)
    {
        using var stream = new StrictFileStream(path);
        try
        {
            StateReader.RequireWhole(stream);
            using var file = H5File.Open(stream, leaveOpen: true);
            return read(file);
        }
        catch (InvalidDataException refusal)
        {
            throw new InvalidDataException($"The state file {path} {refusal.Message}");
        }
        catch (Exception failure)
            when (failure is not InsufficientMemoryException && failure.Source != typeof(StateFile).Assembly.GetName().Name)
        {
            // The HDF5 reader has no one exception for a structure that makes no sense.
            throw new InvalidDataException($"The state file {path} is damaged: {failure.Message}", failure);
        }
    }
}
