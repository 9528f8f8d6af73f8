using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace QlgGates.Planning;

/// <summary>
/// A number for each mode, 0 at first. It is an array where the gates cover much of the register and a dictionary where
/// they do not, so its cost follows the gates.
/// </summary>
internal readonly struct ModeTable
{
    private readonly int[]? _dense;
    private readonly Dictionary<int, int>? _sparse;

    public ModeTable(int modes, long gates)
    {
        if (modes <= 16 * (gates + 4))
        {
            _dense = HugePages.Array<int>(modes);
        }
        else
        {
            _sparse = [];
        }
    }

    /// <summary>The reference holds until another mode is first used.</summary>
    public ref int this[int mode]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => ref _dense is null ? ref Sparse(mode) : ref _dense[mode];
    }

    /// <summary>The modes whose number is not 0, ascending.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int[] Nonzero()
    {
        if (_dense is null)
        {
            return [.. _sparse!.Where(entry => entry.Value != 0).Select(entry => entry.Key).Order()];
        }

        int[] modes = HugePages.Array<int>(_dense.Length - _dense.AsSpan().Count(0));
        for (int mode = 0, found = 0; found < modes.Length; mode++)
        {
            modes[found] = mode;
            found += _dense[mode] == 0 ? 0 : 1;
        }

        return modes;
    }

    private ref int Sparse(int mode) => ref CollectionsMarshal.GetValueRefOrAddDefault(_sparse!, mode, out _);
}
