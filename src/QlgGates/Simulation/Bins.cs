namespace QlgGates.Simulation;

/// <summary>The modes from <paramref name="First"/> up to <paramref name="End"/>, in groups of <paramref name="Size"/>.</summary>
internal readonly record struct Bins(int First, int End, int Size)
{
    public int Count => End == First ? 0 : 1 + ((End - First - 1) / Size);

    public bool Hold(int mode) => mode >= First && mode < End;

    public int Of(int mode) => (mode - First) / Size;
}
