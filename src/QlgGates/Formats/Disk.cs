using System.Runtime.InteropServices;
using System.Text;

namespace QlgGates.Formats;

/// <summary>What .NET leaves out on Unix: a flush that reports its failure, and a folder's flush and real path.</summary>
internal static class Disk
{
    private const int Interrupted = 4;
    private const int Forbidden = 13;
    private const int Invalid = 22;
    private const int LongestPath = 4096;

    [UnmanagedFunctionPointer(CallingConvention.Cdecl, SetLastError = true)]
    private delegate int OnHandle(nint handle);

    [UnmanagedFunctionPointer(CallingConvention.Cdecl, SetLastError = true)]
    private delegate nint OnPath(byte[] path);

    [UnmanagedFunctionPointer(CallingConvention.Cdecl, SetLastError = true)]
    private delegate nint OnPathWithResult(byte[] path, [Out] byte[] result);

    private static int Unsupported => OperatingSystem.IsLinux() ? 95 : 45;

    /// <summary>Returns once the file's contents are on the disk.</summary>
    /// <exception cref="IOException">They may not be.</exception>
    public static void Flush(FileStream file)
    {
        file.Flush();
        if (!OperatingSystem.IsWindows())
        {
            Sync(file.SafeFileHandle.DangerousGetHandle(), file.Name);
        }

        // On macOS only this empties the drive's own cache. It comes second, because a failure is reported just once.
        file.Flush(flushToDisk: !OperatingSystem.IsLinux());
    }

    /// <summary>Returns once the files created, renamed or deleted in a folder would stay so after a loss of power.</summary>
    /// <exception cref="IOException">They may not.</exception>
    public static void FlushFolder(string path)
    {
        if (OperatingSystem.IsWindows())
        {
            return;
        }

        nint folder = Call<OnPath>("opendir")(Terminated(path));
        if (folder == 0)
        {
            // A folder that may be written but not listed cannot be flushed by anyone.
            if (Marshal.GetLastPInvokeError() is var error and not Forbidden)
            {
                throw NotFlushed(path, error);
            }

            return;
        }

        try
        {
            Sync(Call<OnHandle>("dirfd")(folder), path);
        }
        finally
        {
            Call<OnHandle>("closedir")(folder);
        }
    }

    /// <summary>The absolute path of a folder, without symbolic links if it exists.</summary>
    public static string RealPath(string folder)
    {
        byte[] real = new byte[LongestPath];
        return OperatingSystem.IsWindows() || Call<OnPathWithResult>("realpath")(Terminated(folder), real) == 0
            ? Path.GetFullPath(folder)
            : Encoding.UTF8.GetString(real, 0, Array.IndexOf(real, (byte)0));
    }

    private static void Sync(nint descriptor, string path)
    {
        int error;
        do
        {
            error = Call<OnHandle>("fsync")(descriptor) == 0 ? 0 : Marshal.GetLastPInvokeError();
        } while (error == Interrupted);

        // A file system that has no flush at all has lost nothing.
        if (error is not (0 or Invalid) && error != Unsupported)
        {
            throw NotFlushed(path, error);
        }
    }

    private static IOException NotFlushed(string path, int error) =>
        new($"{path} could not be flushed to the disk: {Marshal.GetPInvokeErrorMessage(error)}.", error);

    private static byte[] Terminated(string path) => Encoding.UTF8.GetBytes(path + '\0');

    /// <summary>The process has the C library loaded, whatever its file is called.</summary>
    private static T Call<T>(string function)
        where T : Delegate =>
        Marshal.GetDelegateForFunctionPointer<T>(NativeLibrary.GetExport(NativeLibrary.GetMainProgramHandle(), function));
}
