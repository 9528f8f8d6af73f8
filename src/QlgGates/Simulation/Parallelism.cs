using QlgGates.Machine;

namespace QlgGates.Simulation;

/// <summary>
/// How many threads registers use: every core, unless limited here. Results are the same to the last bit for any number.
/// </summary>
public static class Parallelism
{
    /// <summary>The most threads that work started from here will use.</summary>
    public static int Threads => KernelSettings.Current.Threads;

    /// <summary>
    /// Limits the calling code, and tasks it starts, until the result is disposed. Other threads are not affected.
    /// </summary>
    public static IDisposable Limit(int threads) => (KernelSettings.Current with { Threads = Guard.AtLeast(threads, 1) }).Use();
}
