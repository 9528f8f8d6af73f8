namespace QlgGates.Machine;

/// <summary>
/// Random numbers looked up by index, so that any thread or rank gets the same ones. The generator is SplitMix64
/// (Steele, Lea and Flood, 2014), whose n-th output needs no earlier one.
/// </summary>
internal readonly struct SeededRandom(long seed, int stream = 0)
{
    private const ulong Increment = 0x9E3779B97F4A7C15;

    private readonly ulong _origin = Scramble(Scramble((ulong)seed + Increment) + (ulong)stream);

    /// <summary>Uniform, strictly between 0 and 1.</summary>
    public double Uniform(long index) => ((Scramble(_origin + ((ulong)index * Increment)) >> 12) + 0.5) / (1L << 52);

    /// <summary>A complex Gaussian, by the Box–Muller transform. It is never zero.</summary>
    public Complex Gaussian(long index) =>
        Math.Sqrt(-Math.Log(Uniform(2 * index))) * Phase.Of(Math.Tau * Uniform((2 * index) + 1));

    private static ulong Scramble(ulong z)
    {
        z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9;
        z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
        return z ^ (z >> 31);
    }
}
