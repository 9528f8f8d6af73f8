using System.Runtime.CompilerServices;
using QlgGates.Algebra;

namespace QlgGates.Kernels;

/// <summary>Steps through the ways to place some particles in a range of modes, and tracks what they add to a position.</summary>
internal readonly ref struct Placement
{
    private readonly Binomials _choose;
    private readonly int _firstMode;
    private readonly int _width;
    private readonly int _below;
    private readonly Span<int> _modes;

    /// <summary>Entry i is what particles i and above add.</summary>
    private readonly Span<long> _sums;

    /// <param name="choose">The sector's binomials.</param>
    /// <param name="firstMode">The start of the range.</param>
    /// <param name="endMode">The end of the range, exclusive.</param>
    /// <param name="particles">How many particles the range holds.</param>
    /// <param name="below">How many particles lie below the range.</param>
    /// <param name="workspace">At least <see cref="Workspace"/> entries.</param>
    public Placement(Binomials choose, int firstMode, int endMode, int particles, int below, Span<long> workspace)
    {
        (_choose, _firstMode, _width, _below) = (choose, firstMode, endMode - firstMode, below);
        _sums = workspace[..(particles + 1)];
        _modes = System.Runtime.InteropServices.MemoryMarshal.Cast<long, int>(workspace[(particles + 1)..])[..particles];
        _sums[particles] = 0;
    }

    public long Offset => _sums[0];

    public static int Workspace(int particles) => (2 * particles) + 1;

    public void Seek(long rank)
    {
        _choose.Unrank(rank, _width, _modes);
        Resum(_modes.Length - 1);
    }

    /// <summary>Moves to the next placement. After the last, it starts again and returns false.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Next()
    {
        if (_modes.IsEmpty || _modes[0] + _modes.Length == _width)
        {
            Seek(0);
            return false;
        }

        if (_modes.Length == 1 || _modes[0] + 1 < _modes[1])
        {
            _sums[0] = _sums[1] + _choose[_firstMode + ++_modes[0], _below + 1];
        }
        else
        {
            Resum(Occupancy.Advance(_modes));
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Resum(int highestMoved)
    {
        for (int i = highestMoved; i >= 0; i--)
        {
            _sums[i] = _sums[i + 1] + _choose[_firstMode + _modes[i], _below + i + 1];
        }
    }
}
