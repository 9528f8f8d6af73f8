using QlgGates.Algebra;
using QlgGates.Circuits;
using QlgGates.Machine;
using QlgGates.Simulation;

namespace QlgGates.Verification;

/// <summary>The states on which checks are made.</summary>
internal static class Probes
{
    public static IEnumerable<int[]> BasisStates(int modes) =>
        Enumerable.Range(0, 1 << modes).Select(bits => Occupancy.FromBits(bits, new int[modes]).ToArray());

    /// <summary>
    /// 0 to 3 particles, as far as is quick. Two are worth more time, since signs and interactions first show there.
    /// </summary>
    public static int[] ParticleNumbers(int modes) =>
        [
            .. Enumerable
                .Range(0, 4)
                .Where(particles => particles < 2 || SectorBasis.Count(modes, particles) <= (particles == 2 ? 5e7 : 3e6)),
        ];

    /// <summary>A determinant of random orbitals on some of the modes.</summary>
    public static Register Determinant(int modes, int[] support, int particles, long seed, Backend backend) =>
        Register.Slater(
            modes,
            [
                .. Enumerable
                    .Range(0, particles)
                    .Select(index =>
                    {
                        var orbital = new Complex[modes];
                        Array.ForEach(support, mode => orbital[mode] = new SeededRandom(seed, index).Gaussian(mode));
                        return orbital;
                    }),
            ],
            backend
        );

    /// <summary>
    /// A sum of basis states, each of amplitude 1 in size: for every gate, particles on its modes and on those that follow.
    /// </summary>
    public static Register AtEveryGate(Circuit circuit, int particles, long seed, Backend backend)
    {
        IEnumerable<int[]> Clusters(IReadOnlyList<int> modes) =>
            Enumerable
                .Range(0, modes.Count)
                .Select(skipped =>
                    modes
                        .Skip(skipped)
                        .Union(Enumerable.Range(1, particles).Select(step => (modes[^1] + step) % circuit.Modes))
                        .Take(particles)
                        .Order()
                        .ToArray()
                );
        var random = new SeededRandom(seed);
        return Register.Superposition(
            circuit.Modes,
            circuit
                .Gates.SelectMany(placed => Clusters(placed.Modes))
                .DistinctBy(SectorBasis.Position)
                .Select((cluster, i) => ((IReadOnlyList<int>)cluster, Phase.Of(Math.Tau * random.Uniform(i)))),
            backend
        );
    }
}
