using QlgGates.Machine;

namespace QlgGates.Kernels;

/// <summary>The amplitudes of one particle number, in sector order.</summary>
/// <remarks>
/// The layout that every sector kernel relies on: the states of n particles whose highest is in mode m form one
/// contiguous <em>block</em> at C(m, n), and that block is itself the sector of n − 1 particles in m modes.
/// So a position is a sum of one term for each particle, and a <em>run</em> of states that differ only in their lowest
/// particles is contiguous.
/// </remarks>
internal sealed unsafe class SectorBuffer : IDisposable
{
    /// <summary>
    /// Allocates the blocks from <paramref name="firstTop"/> up to <paramref name="endTop"/>: all of them, unless processes
    /// share the sector.
    /// </summary>
    public SectorBuffer(int modes, int particles, int firstTop, int endTop)
    {
        (Modes, Particles, FirstTop, EndTop, Choose) = (modes, particles, firstTop, endTop, new Binomials(modes, particles));
        Start = BlockStart(firstTop, modes, particles);
        Buffer = new AmplitudeBuffer(BlockStart(endTop, modes, particles, isEnd: true) - Start);
        Origin = Buffer.Data - Start;
    }

    public AmplitudeBuffer Buffer { get; }

    public int Modes { get; }

    public int Particles { get; }

    public int FirstTop { get; }

    public int EndTop { get; }

    public Binomials Choose { get; }

    /// <summary>The first position held.</summary>
    public long Start { get; }

    public long End => Start + Buffer.Length;

    /// <summary>The address that position 0 has, or would have.</summary>
    public Complex* Origin { get; }

    public bool Holds(int firstTop, int endTop) => FirstTop <= firstTop && endTop <= EndTop;

    public void Dispose() => Buffer.Dispose();

    /// <summary>The empty state has no highest particle, and counts as part of block 0.</summary>
    private static long BlockStart(int top, int modes, int particles, bool isEnd = false) =>
        top == 0 && !(isEnd && modes == 0) ? 0 : Algebra.SectorBasis.Count(top, particles);
}
