namespace QlgGates.Algebra;

/// <summary>Positions in sector order by table look-up, for a sector whose positions fit in 32 bits.</summary>
internal sealed class SectorPositions
{
    // Particle i, counted from 0, lies on one of the modes i to i + _holes. On mode m it adds C(m, i + 1), which is entry
    // i · _holes + m.
    private readonly int[] _choose;
    private readonly int _holes;

    public SectorPositions(int modes, int particles)
    {
        _holes = modes - particles;
        _choose = new int[particles * (_holes + 1L)];
        for (int i = 0; i < particles; i++)
        {
            for (int mode = i + 1; mode <= i + _holes; mode++)
            {
                _choose[(i * _holes) + mode] = Choose(mode - 1, i) + (i == 0 ? 1 : Choose(mode - 1, i - 1));
            }
        }
    }

    public int Of(ReadOnlySpan<int> ascending)
    {
        int position = 0;
        for (int i = 0; i < ascending.Length; i++)
        {
            position += Choose(ascending[i], i);
        }

        return position;
    }

    public int Of(long bits)
    {
        int position = 0;
        for (int i = 0; bits != 0; bits &= bits - 1, i++)
        {
            position += Choose(BitOperations.TrailingZeroCount(bits), i);
        }

        return position;
    }

    private int Choose(int mode, int particle) => _choose[(particle * _holes) + mode];
}
