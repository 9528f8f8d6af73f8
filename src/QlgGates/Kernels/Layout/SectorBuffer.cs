using QlgGates.Machine;

namespace QlgGates.Kernels;

/// <summary>A sector that owns its memory.</summary>
internal sealed unsafe class SectorBuffer : SectorSpan, IDisposable
{
    /// <summary>
    /// Allocates the blocks from <paramref name="firstTop"/> up to <paramref name="endTop"/>: all of them, unless processes
    /// share the sector.
    /// </summary>
    public SectorBuffer(int modes, int particles, int firstTop, int endTop)
        : this(Allocate(Positions(modes, particles, firstTop, endTop)), new SectorLayout(modes, particles), firstTop, endTop) { }

    private SectorBuffer(AmplitudeBuffer buffer, SectorLayout layout, int firstTop, int endTop)
        : base(buffer.Data, layout, new Binomials(layout.Modes, layout.Particles), firstTop, endTop) => Buffer = buffer;

    public AmplitudeBuffer Buffer { get; }

    public void Dispose() => Buffer.Dispose();

    private static AmplitudeBuffer Allocate((long Start, long End) positions) => new(positions.End - positions.Start);
}
