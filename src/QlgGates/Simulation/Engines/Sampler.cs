using QlgGates.Machine;

namespace QlgGates.Simulation.Engines;

/// <summary>Draws basis states by inverting their cumulative weight, all shots in one visit.</summary>
internal static class Sampler
{
    /// <summary>
    /// The shots that fall on this engine's amplitudes, which are the part of the whole state's weight from
    /// <paramref name="from"/> to <paramref name="to"/>. The other entries are null.
    /// </summary>
    public static int[][] Draw(Engine state, int count, long seed, double from, double to, double whole)
    {
        var random = new SeededRandom(seed);
        double Target(int shot) => whole * random.Uniform(shot);
        int[] shots = [.. Enumerable.Range(0, count).Where(shot => Target(shot) > from && Target(shot) <= to)];
        double[] targets = [.. shots.Select(Target)];
        Array.Sort(targets, shots);

        int[][] samples = new int[count][];
        int next = 0;
        var cumulative = new CompensatedSum();
        cumulative.Add(from);
        List<int> latest = [];
        state.Visit(
            (occupied, amplitude) =>
            {
                cumulative.Add(amplitude.Squared());
                while (next < shots.Length && targets[next] < cumulative.Value.Real)
                {
                    samples[shots[next++]] = occupied.ToArray();
                }

                if (next < shots.Length && targets[^1] > to * (1 - 1e-9))
                {
                    latest.Clear();
                    latest.AddRange(occupied);
                }
            }
        );

        // Rounding can put a shot just past the last amplitude.
        while (next < shots.Length)
        {
            samples[shots[next++]] = [.. latest];
        }

        return samples;
    }
}
