using System.Runtime.InteropServices;

namespace QlgGates.Mpi;

/// <summary>
/// The few MPI calls that the engine makes. A handle is a pointer in Open MPI, and a constant in the MPICH family and in
/// MPI 5's standard ABI; all travel in a pointer-sized argument. Once started, MPI ends the job on an error, so return codes
/// are not read.
/// </summary>
internal static unsafe partial class Native
{
    public const string LibraryVariable = "QLG_MPI_LIBRARY";
    private const string Library = "mpi";

    private static readonly string[] OpenMpi = ["libmpi.so.40", "libmpi.40.dylib"];
    private static readonly string[] Mpich = ["libmpich.so.12", "libmpi.so.12", "libmpi_cray.so.12", "libmpi.12.dylib"];
    private static readonly string[] AnyFamily = ["libmpi_abi.so.1", "libmpi_abi.so", "libmpi_abi.dylib", "libmpi.so"];

    public static nint World { get; private set; }

    public static nint Double { get; private set; }

    public static nint Sum { get; private set; }

    /// <summary>MPI_THREAD_SERIALIZED: any thread may call MPI, one at a time.</summary>
    public static int ThreadSerialized { get; private set; }

    /// <summary>Loads the library that the setting names, or else the launcher's own. Returns its name.</summary>
    public static string Load()
    {
        string[] candidates =
            Environment.GetEnvironmentVariable(LibraryVariable) is { Length: > 0 } chosen ? [chosen]
            : Launcher.IsOpenMpi ? [.. OpenMpi, .. AnyFamily]
            : Launcher.IsMpich ? [.. Mpich, .. AnyFamily]
            : [.. OpenMpi, .. Mpich, .. AnyFamily];
        (string file, nint library) = candidates
            .Select(name => (name, Handle: NativeLibrary.TryLoad(name, out nint handle) ? handle : 0))
            .FirstOrDefault(found => found.Handle != 0 && Export(found.Handle, "MPI_Init_thread") != 0);
        if (library == 0)
        {
            throw new NotSupportedException(
                $"No MPI library was found (tried {string.Join(", ", candidates)}). Install Open MPI (on Debian: openmpi-bin and libopenmpi-dev) "
                    + $"or MPICH (mpich and libmpich-dev), or set {LibraryVariable} to the library's path."
            );
        }

        (World, Double, Sum, ThreadSerialized) = Constants(file, library);
        NativeLibrary.SetDllImportResolver(typeof(Native).Assembly, (name, _, _) => name == Library ? library : 0);
        return file;
    }

    [LibraryImport(Library, EntryPoint = "MPI_Init_thread")]
    public static partial int Init(nint argc, nint argv, int required, out int provided);

    [LibraryImport(Library, EntryPoint = "MPI_Finalize")]
    public static partial int Finish();

    [LibraryImport(Library, EntryPoint = "MPI_Abort")]
    public static partial int Abort(nint communicator, int code);

    [LibraryImport(Library, EntryPoint = "MPI_Comm_rank")]
    public static partial int Rank(nint communicator, out int rank);

    [LibraryImport(Library, EntryPoint = "MPI_Comm_size")]
    public static partial int Size(nint communicator, out int size);

    [LibraryImport(Library, EntryPoint = "MPI_Send")]
    public static partial int Send(void* buffer, int count, nint type, int rank, int tag, nint communicator);

    [LibraryImport(Library, EntryPoint = "MPI_Recv")]
    public static partial int Receive(void* buffer, int count, nint type, int rank, int tag, nint communicator, void* status);

    [LibraryImport(Library, EntryPoint = "MPI_Sendrecv")]
    public static partial int SendReceive(
        void* sent,
        int sentCount,
        nint sentType,
        int to,
        int sentTag,
        void* received,
        int count,
        nint type,
        int from,
        int tag,
        nint communicator,
        void* status
    );

    [LibraryImport(Library, EntryPoint = "MPI_Allreduce")]
    public static partial int AllReduce(void* sent, void* received, int count, nint type, nint operation, nint communicator);

    [LibraryImport(Library, EntryPoint = "MPI_Bcast")]
    public static partial int Broadcast(void* buffer, int count, nint type, int root, nint communicator);

    /// <summary>Tells the library's ABI from what it exports. Another ABI's handles would crash it.</summary>
    private static (nint World, nint Double, nint Sum, int ThreadSerialized) Constants(string file, nint library)
    {
        // This call is allowed before MPI starts. A library of MPI 5 that keeps its family's ABI answers -1.
        (int major, int minor) = (-1, -1);
        if (Export(library, "MPI_Abi_get_version") is var version and not 0)
        {
            _ = ((delegate* unmanaged<int*, int*, int>)version)(&major, &minor);
        }

        if (major == 1)
        {
            return (0x101, 0x214, 0x21, 2048);
        }

        // Drafts of the standard ABI have other constants, and may export their family's symbols.
        if (major < 0 && !Path.GetFileName(file).Contains("mpi_abi", StringComparison.Ordinal))
        {
            if (Export(library, "ompi_mpi_comm_world") is var world and not 0)
            {
                return (world, Export(library, "ompi_mpi_double"), Export(library, "ompi_mpi_op_sum"), 2);
            }

            if (Export(library, "MPIR_Dup_fn") != 0 || Mpich.Contains(Path.GetFileName(file)))
            {
                return (0x44000000, 0x4C00080B, 0x58000003, 2);
            }
        }

        throw new NotSupportedException(
            $"The MPI library {file} has {(major < 0 ? "an unknown ABI" : $"version {major}.{minor} of the standard ABI")}. "
                + $"Set {LibraryVariable} to one with the ABI of Open MPI or MPICH, or version 1 of the standard ABI."
        );
    }

    private static nint Export(nint library, string name) =>
        NativeLibrary.TryGetExport(library, name, out nint address) ? address : 0;
}
