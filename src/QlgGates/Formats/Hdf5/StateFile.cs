using PureHDF;
using QlgGates.Simulation;

namespace QlgGates.Formats;

/// <summary>Registers as HDF5 files, which h5py reads as complex128. docs/files.md gives the layout.</summary>
public static class StateFile
{
    /// <summary>The format version that is written, and the newest that is read.</summary>
    public const int FormatVersion = 1;

    /// <summary>
    /// Saves a register of any backend, a piece at a time. An earlier file is replaced only once the new one is whole.
    /// </summary>
    /// <param name="state">The register.</param>
    /// <param name="path">The file.</param>
    /// <param name="step">A count of steps to store with it.</param>
    public static void Save(this Register state, string path, long step = 0)
    {
        ArgumentNullException.ThrowIfNull(state);
        ArgumentException.ThrowIfNullOrEmpty(path);
        using Register.Lease lease = state.Borrow();
        StateWriter.Write(lease.Engine, path, Guard.AtLeast(step, 0));
    }

    /// <summary>Loads a register, and checks it against the file's checksum.</summary>
    /// <param name="path">The file.</param>
    /// <param name="backend">Where to put the state. <see cref="Backend.Auto"/> takes the backend that it was saved from.</param>
    /// <exception cref="InvalidDataException">The file is truncated, altered, of a newer format, or no state file.</exception>
    public static Register Load(string path, Backend backend = Backend.Auto)
    {
        Guard.Defined(backend);
        return new Register(Open(path, file => new StateReader(file).Read(backend)));
    }

    /// <summary>The step that a file was saved with. Only <see cref="Load"/> checks the checksum.</summary>
    /// <exception cref="InvalidDataException">The file is of a newer format, or no state file.</exception>
    public static long ReadStep(string path) => Open(path, file => new StateReader(file).Header.Step);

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
