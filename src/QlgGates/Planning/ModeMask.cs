namespace QlgGates.Planning;

/// <summary>Sets of up to 64 modes as masks, in which mode j is bit j.</summary>
internal static class ModeMask
{
    public static int Count(ulong modes) => BitOperations.PopCount(modes);

    /// <summary>The modes below <paramref name="mode"/>.</summary>
    public static ulong Below(int mode) => (1UL << mode) - 1;

    /// <summary>The modes in ascending order.</summary>
    public static int[] List(ulong modes)
    {
        int[] list = new int[Count(modes)];
        for (int i = 0; i < list.Length; i++, modes &= modes - 1)
        {
            list[i] = BitOperations.TrailingZeroCount(modes);
        }

        return list;
    }

    /// <summary>
    /// The modes, and the lowest of <paramref name="spare"/> until there are <paramref name="count"/> or no more.
    /// </summary>
    public static ulong Filled(ulong modes, ulong spare, int count)
    {
        for (; spare != 0 && Count(modes) < count; spare &= spare - 1)
        {
            modes |= spare & ~(spare - 1);
        }

        return modes;
    }

    /// <summary>Each mode j becomes <paramref name="destinations"/>[j].</summary>
    public static ulong Mapped(ulong modes, int[] destinations)
    {
        ulong mapped = 0;
        for (; modes != 0; modes &= modes - 1)
        {
            mapped |= 1UL << destinations[BitOperations.TrailingZeroCount(modes)];
        }

        return mapped;
    }

    /// <summary>The bits of a value that lie within a mask, moved together.</summary>
    public static int Packed(ulong value, ulong within)
    {
        int packed = 0;
        for (value &= within; value != 0; value &= value - 1)
        {
            packed |= 1 << Count(within & Below(BitOperations.TrailingZeroCount(value)));
        }

        return packed;
    }

    /// <summary>The next larger subset of a mask. After the last comes 0 again.</summary>
    public static ulong Next(ulong subset, ulong within) => (subset - within) & within;
}
