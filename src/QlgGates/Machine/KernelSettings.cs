using System.Runtime.Intrinsics;

namespace QlgGates.Machine;

/// <summary>
/// How kernels run in the current flow of execution. Users set only the threads. Tests shrink the sizes, so that small
/// states reach every edge.
/// </summary>
internal sealed record KernelSettings
{
    private static readonly KernelSettings Default = new();
    private static readonly AsyncLocal<KernelSettings?> Chosen = new();

    public static KernelSettings Current => Chosen.Value ?? Default;

    public int Threads { get; init; } = Environment.ProcessorCount;

    /// <summary>512, 256, or 128 for the portable path.</summary>
    public int VectorBits { get; init; } =
        Vector512.IsHardwareAccelerated ? 512
        : Vector256.IsHardwareAccelerated ? 256
        : 128;

    /// <summary>The amplitudes in one item of work. Less work than two items stays on the calling thread.</summary>
    public int Grain { get; init; } = 1 << 15;

    /// <summary>The most modes in a window. A window's states are 128-bit strings.</summary>
    public int WindowModes { get; init; } = 128;

    /// <summary>The most rows in a block of a window.</summary>
    public int WindowRows { get; init; } = 1 << 14;

    /// <summary>
    /// The most rows for which a strip is wide enough to keep a row in registers. More would leave the nearest caches.
    /// </summary>
    public int ChainedRows { get; init; } = 512;

    /// <summary>The amplitudes in a tile, which should fit the second-level cache.</summary>
    public int TileSize { get; init; } = 1 << 14;

    public Key ScheduleKey => new(Strategy, Grain, WindowModes, WindowRows, ChainedRows);

    /// <summary>Which kernels a schedule uses.</summary>
    public Strategy Strategy { get; init; }

    /// <summary>Makes these the current settings until the result is disposed.</summary>
    public IDisposable Use()
    {
        var scope = new Scope(Chosen.Value);
        Chosen.Value = this;
        return scope;
    }

    /// <summary>All that a schedule may depend on. The threads are not part of it, so they cannot change a result.</summary>
    internal readonly record struct Key(Strategy Strategy, int Grain, int WindowModes, int WindowRows, int ChainedRows);

    private sealed class Scope(KernelSettings? outer) : IDisposable
    {
        public void Dispose() => Chosen.Value = outer;
    }
}
