using QlgGates.Algebra;
using QlgGates.Circuits;
using QlgGates.Machine;
using QlgGates.Simulation;

namespace QlgGates.Verification;

/// <summary>The states on which checks are made.</summary>
internal static class Probes
{
    private const int FullSpaceModes = 18;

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
    /// Runs a probe on random states that the circuits can take: of the full space if it is small or they need it, else of a
    /// few sectors.
    /// </summary>
    public static CheckResult ForEach(Check check, Circuit[] circuits, long seed, Action<Register> probe)
    {
        int modes = circuits[0].Modes;
        if (modes <= FullSpaceModes || circuits.SelectMany(circuit => circuit.Gates).Any(placed => !placed.Gate.ConservesNumber))
        {
            using Register state = Register.RandomSuperposition(modes, seed, Backend.Dense);
            probe(state);
            return check.Result(CheckMethod.RandomStates, $"the full space, seed {seed}");
        }

        foreach (int particles in ParticleNumbers(modes))
        {
            using Register state = Register.Random(modes, particles, seed, Backend.Sector);
            probe(state);
        }

        return check.Result(CheckMethod.RandomStates, $"{string.Join(", ", ParticleNumbers(modes))} particles, seed {seed}");
    }
}
