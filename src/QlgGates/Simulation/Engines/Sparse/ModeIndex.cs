using System.Runtime.CompilerServices;

namespace QlgGates.Simulation.Engines;

/// <summary>
/// A number for each of some modes, which any threads may read. It is an array where they cover much of their range and a
/// dictionary where they do not, so its size follows their count.
/// </summary>
internal sealed class ModeIndex
{
    public const int None = -1;

    private readonly int _lowest;
    private readonly int[] _dense = [];
    private readonly Dictionary<int, int>? _sparse;

    public ModeIndex(int lowest, int highest, int count, IEnumerable<(int Mode, int Number)> numbers)
    {
        if (highest - lowest > 8L * (count + 4))
        {
            _sparse = numbers.ToDictionary();
            return;
        }

        (_lowest, _dense) = (lowest, new int[highest - lowest + 1]);
        Array.Fill(_dense, None);
        foreach ((int mode, int number) in numbers)
        {
            _dense[mode - lowest] = number;
        }
    }

    /// <summary>The mode's number, or <see cref="None"/>.</summary>
    public int this[int mode]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get =>
            (uint)(mode - _lowest) < (uint)_dense.Length ? _dense[mode - _lowest]
            : _sparse is not null && _sparse.TryGetValue(mode, out int number) ? number
            : None;
    }
}
