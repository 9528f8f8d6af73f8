using QlgGates.Algebra;
using QlgGates.Circuits;

namespace QlgGates.Planning;

/// <summary>
/// A 4×4 unitary as four phases, then at most six 2×2 steps on pairs of basis states. Kernels therefore need only
/// two loops, scale and mix, whatever the gate.
/// </summary>
internal sealed class Factorisation
{
    public Factorisation(GateMatrix matrix)
    {
        var steps = new List<Step>();
        int partner = GatePattern.Of(matrix).Partner;
        if (partner != 0)
        {
            TakeBlocks(ref matrix, partner, steps);
        }
        else
        {
            Triangulate(ref matrix, steps);
        }

        Phases = [matrix[0, 0], matrix[1, 1], matrix[2, 2], matrix[3, 3]];
        Steps = [.. steps];
        MixingSteps = steps.Count(step => !step.Mixer.IsMonomial);
        TouchesEmpty = Phases[0] != 1 || steps.Any(step => step.X == 0);
    }

    public Complex[] Phases { get; }

    public Step[] Steps { get; }

    /// <summary>The steps that do more than move amplitudes and change their phases.</summary>
    public int MixingSteps { get; }

    /// <summary>Whether the state with both modes empty takes part.</summary>
    public bool TouchesEmpty { get; }

    /// <summary>For a matrix that links each state only to state ^ <paramref name="partner"/>.</summary>
    private static void TakeBlocks(ref GateMatrix matrix, int partner, List<Step> steps)
    {
        for (int x = 0; x < 4; x++)
        {
            int y = x ^ partner;
            var block = new Mixer(matrix[x, x], matrix[x, y], matrix[y, x], matrix[y, y]);
            if (x < y && !block.IsDiagonal)
            {
                steps.Add(new Step(x, y, block));
                matrix[x, x] = matrix[y, y] = 1;
            }
        }
    }

    /// <summary>QR by Givens rotations. The triangular factor of a unitary is diagonal.</summary>
    private static void Triangulate(ref GateMatrix matrix, List<Step> steps)
    {
        for (int x = 0; x < 3; x++)
        {
            for (int y = x + 1; y < 4; y++)
            {
                if (matrix[y, x] == 0)
                {
                    continue;
                }

                // Dividing by a subnormal length would leave the rotation far from unitary.
                Complex[] pair = [matrix[x, x], matrix[y, x]];
                Orthonormal.Normalise(pair);
                (Complex a, Complex c) = (pair[0], pair[1]);
                var rotation = new Mixer(a, -Complex.Conjugate(c), c, Complex.Conjugate(a));
                steps.Insert(0, new Step(x, y, rotation));
                for (int column = 0; column < 4; column++)
                {
                    rotation.Adjoint().Apply(ref matrix[(4 * x) + column], ref matrix[(4 * y) + column]);
                }
            }
        }
    }

    /// <summary>A mixer on the basis states <paramref name="X"/> and <paramref name="Y"/>.</summary>
    internal readonly record struct Step(int X, int Y, Mixer Mixer)
    {
        /// <summary>The mixer of a stringed operation that has this many particles between its modes.</summary>
        public Mixer Across(int particles) => Mixer.Across(((X ^ Y) >> 1) * particles);
    }
}
