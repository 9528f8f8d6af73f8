using System.Runtime.CompilerServices;
using QlgGates.Machine;
using QlgGates.Planning;

namespace QlgGates.Kernels;

/// <summary>Copies a tile out of a full state vector or back, line by line in the state's order.</summary>
internal sealed unsafe class DenseTileMover
{
    /// <summary>How many lines ahead to prefetch. Runs of a few lines are ten times slower without.</summary>
    private const int Ahead = 24;

    /// <summary>Lines that differ only in modes from this one on compete for the same sets of a last-level cache.</summary>
    private const int SetModes = 13;

    /// <summary>How many such modes a tile can have and still stay in that cache.</summary>
    private const int MostCrowdingModes = 8;

    /// <summary>The modes that tell the tile's lines apart.</summary>
    private readonly ulong _lines;

    /// <summary>Where the amplitudes of a line of the state are in the tile, from the first of them.</summary>
    private readonly long[] _inLine;

    /// <summary>How far the place in the tile moves when counting lines carries into each bit.</summary>
    private readonly int[] _steps;

    /// <param name="modes">The tile's modes, which include 0 and 1.</param>
    /// <param name="strides">How far apart each mode puts amplitudes in the tile.</param>
    public DenseTileMover(ulong modes, int[] strides)
    {
        _lines = modes & ~(ulong)(Prefetch.LineLength - 1);
        _inLine = [0, strides[0], strides[1], strides[0] + strides[1]];
        _steps = new int[ModeMask.Count(_lines) + 1];
        int below = 0;
        foreach ((int bit, int mode) in ModeMask.List(_lines).Index())
        {
            _steps[bit] = strides[mode] - below;
            below += strides[mode];
        }
    }

    public void Gather<TVector>(Complex* state, Complex* tile)
        where TVector : struct, IVector<TVector> => Move<TVector, Yes, No>(state, tile);

    public void Scatter<TVector>(Complex* state, Complex* tile)
        where TVector : struct, IVector<TVector>
    {
        if (ModeMask.Count(_lines >> SetModes) <= MostCrowdingModes)
        {
            Move<TVector, No, No>(state, tile);
            return;
        }

        // The tile's lines have pushed each other out of the caches, and a plain store would read them from memory again.
        Move<TVector, No, Yes>(state, tile);
        Interlocked.MemoryBarrier();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void Move<TVector, TGather, TStream>(Complex* state, Complex* tile)
        where TVector : struct, IVector<TVector>
        where TGather : struct
        where TStream : struct
    {
        (ulong lines, ulong line, ulong coming, uint count) = (_lines, 0, 0, 0);
        bool inOrder = _inLine is [0, 1, 2, 3];
        for (int i = 0; i < Ahead && typeof(TStream) == typeof(No); i++, coming = ModeMask.Next(coming, lines))
        {
            Prefetch.Line(state + coming);
        }

        fixed (long* inLine = _inLine)
        fixed (int* steps = _steps)
        {
            do
            {
                if (typeof(TStream) == typeof(No))
                {
                    Prefetch.Line(state + coming);
                }

                for (int i = 0; i < Prefetch.LineLength; i += TVector.Count)
                {
                    Complex* far = state + line + i;
                    if (typeof(TStream) == typeof(Yes))
                    {
                        (inOrder ? TVector.Load(tile + i) : TVector.Gather(tile, inLine + i)).Stream(far);
                    }
                    else if (typeof(TGather) == typeof(No))
                    {
                        (inOrder ? TVector.Load(tile + i) : TVector.Gather(tile, inLine + i)).Store(far);
                    }
                    else if (inOrder)
                    {
                        TVector.Load(far).Store(tile + i);
                    }
                    else
                    {
                        TVector.Load(far).Scatter(tile, inLine + i);
                    }
                }

                tile += steps[BitOperations.TrailingZeroCount(++count)];
                coming = ModeMask.Next(coming, lines);
                line = ModeMask.Next(line, lines);
            } while (line != 0);
        }
    }
}
