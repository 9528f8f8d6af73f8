using System.Runtime.InteropServices;

namespace QlgGates;

/// <summary>Asks Linux for huge pages. Without them, the first use of fresh memory can cost more than the work on it.</summary>
internal static unsafe partial class HugePages
{
    public const int Bytes = 2 << 20;
    private const int AdviseHugePages = 14;

    /// <summary>Only advice: if it is refused, first use and strided access are slower.</summary>
    public static void Advise(void* address, long bytes)
    {
        if (bytes >= 2 * Bytes && OperatingSystem.IsLinux())
        {
            long first = ((long)address + Bytes - 1) & -Bytes;
            _ = Advise((void*)first, (nuint)((long)address + bytes - first), AdviseHugePages);
        }
    }

    /// <summary>A zeroed array that is about to be filled. The runtime does not move one that is large.</summary>
    public static T[] Array<T>(int length, bool pinned = false)
        where T : unmanaged
    {
        T[] array = GC.AllocateArray<T>(length, pinned);
        fixed (T* first = array)
        {
            Advise(first, (long)length * sizeof(T));
        }

        return array;
    }

    [LibraryImport("libc", EntryPoint = "madvise")]
    private static partial int Advise(void* address, nuint length, int advice);
}
