using System.Runtime.CompilerServices;

namespace QlgGates.Kernels;

/// <summary>
/// The band of Pascal's triangle that one sector uses: C(m, k) for k up to its particles and m − k from −1 up to its
/// holes. No entry exceeds the sector's dimension.
/// </summary>
internal sealed class Binomials
{
    private readonly long[] _table;
    private readonly int _width;

    public Binomials(int modes, int particles)
    {
        _width = modes - particles + 2;
        _table = new long[Math.Max(0, particles - 1) * _width];
        for (int k = 2; k <= particles; k++)
        {
            for (int m = k; m <= modes - particles + k; m++)
            {
                _table[((k - 2) * _width) + m - k + 1] = this[m - 1, k] + this[m - 1, k - 1];
            }
        }
    }

    public long this[int m, int k]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get =>
            k > 1 ? (m < k ? 0 : _table[((k - 2) * _width) + m - k + 1])
            : k == 1 ? m
            : k + 1;
    }

    /// <summary>Σ C(p_i, below + i): what these particles add to a position, above <paramref name="below"/> others.</summary>
    public long Position(ReadOnlySpan<int> ascending, int below = 0)
    {
        long position = 0;
        for (int i = 0; i < ascending.Length; i++)
        {
            position += this[ascending[i], below + i + 1];
        }

        return position;
    }

    /// <summary>
    /// Fills in the occupied modes of the state at a position, among the states of the first <paramref name="modes"/> modes.
    /// </summary>
    public void Unrank(long position, int modes, Span<int> ascending)
    {
        for (int k = ascending.Length; k > 0; k--)
        {
            int low = k - 1;
            for (int high = modes - 1; low < high && position > 0;)
            {
                int middle = low + ((high - low + 1) / 2);
                (low, high) = this[middle, k] <= position ? (middle, high) : (low, middle - 1);
            }

            ascending[k - 1] = modes = low;
            position -= this[low, k];
        }
    }
}
