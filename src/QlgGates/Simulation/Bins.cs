namespace QlgGates.Simulation;

/// <summary>An arc of the ring of modes, cut into bins. It may cross the seam.</summary>
/// <param name="First">The arc's first mode.</param>
/// <param name="Length">Its modes.</param>
/// <param name="Size">The modes in a bin.</param>
/// <param name="Ring">The modes of the whole ring.</param>
internal readonly record struct Bins(int First, int Length, int Size, int Ring)
{
    public int Count => Length == 0 ? 0 : 1 + ((Length - 1) / Size);

    public bool Hold(int mode) => Along(mode) < Length;

    public int Of(int mode) => Along(mode) / Size;

    /// <summary>The bin of each mode of the ring, or −1.</summary>
    public int[] ByMode()
    {
        int[] bins = new int[Ring];
        for (int mode = 0; mode < Ring; mode++)
        {
            bins[mode] = Hold(mode) ? Of(mode) : -1;
        }

        return bins;
    }

    private int Along(int mode) => mode < First ? mode - First + Ring : mode - First;
}
