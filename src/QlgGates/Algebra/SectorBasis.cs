namespace QlgGates.Algebra;

/// <summary>
/// Sector order: the states of one particle number by ascending dense index. The position of p₁ &lt; … &lt; p_N is
/// Σ C(p_i, i), the combinatorial number system.
/// </summary>
/// <remarks>Any number of threads may call it at once.</remarks>
public static class SectorBasis
{
    /// <summary>The exact number of states, C(modes, particles).</summary>
    public static BigInteger Dimension(int modes, int particles) =>
        Choose(Guard.AtLeast(modes, 0), Guard.Between(particles, 0, modes));

    /// <summary>The position of the state with these modes occupied, in whatever order they are listed.</summary>
    /// <exception cref="OverflowException">The position does not fit in 64 bits.</exception>
    public static long Position(IReadOnlyList<int> occupied) => PositionOf(Guard.DistinctModes(occupied, int.MaxValue));

    /// <summary>The ascending modes of the state at a position.</summary>
    public static int[] Occupied(int particles, long position)
    {
        int[] modes = new int[Guard.AtLeast(particles, 0)];
        Guard.Between(
            position,
            0,
            particles switch
            {
                0 => 0,
                1 => int.MaxValue - 1,
                2 => (1L << 60) - 1,
                _ => long.MaxValue,
            }
        );
        for (int i = particles; i > 0; i--)
        {
            long mode = i - 1,
                stride = 1;
            while (Choose(mode + stride, i) <= position)
            {
                stride *= 2;
            }

            while ((stride /= 2) > 0)
            {
                mode += Choose(mode + stride, i) <= position ? stride : 0;
            }

            modes[i - 1] = (int)mode;
            position -= (long)Choose(mode, i);
        }

        return modes;
    }

    internal static long PositionOf(ReadOnlySpan<int> ascending)
    {
        BigInteger position = 0;
        for (int i = 0; i < ascending.Length; i++)
        {
            position += Choose(ascending[i], i + 1);
        }

        return position <= long.MaxValue
            ? (long)position
            : throw new OverflowException($"The position of {Occupancy.Describe(ascending)} does not fit in 64 bits.");
    }

    /// <summary>C(n, k), or <see cref="long.MaxValue"/> if it is larger. Quick however large the true value is.</summary>
    internal static long Count(int n, int k)
    {
        Int128 value = k < 0 || k > n ? 0 : 1;
        for (int i = 1; i <= Math.Min(k, n - k) && value < long.MaxValue; i++)
        {
            value = value * (n - i + 1) / i;
        }

        return (long)Int128.Min(value, long.MaxValue);
    }

    private static BigInteger Choose(long n, int k)
    {
        BigInteger value = k > n ? 0 : 1;
        for (int i = 1; i <= Math.Min(k, n - k); i++)
        {
            value = value * (n - i + 1) / i;
        }

        return value;
    }
}
