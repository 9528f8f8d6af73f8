using MathNet.Numerics.LinearAlgebra;
using QlgGates.Algebra;

namespace QlgGates.Dirac;

/// <summary>
/// Feynman's chessboard: the amplitude to move some sites in n steps is the sum over paths of (1−ε²)^((n−R)/2) (−iε)^R,
/// where R counts the turns, the first collision's included. It holds for ξ = 0, on a ring too long to go round.
/// </summary>
/// <remarks>Any number of threads may call it at once.</remarks>
public static class Chessboard
{
    /// <summary>The path sum, by listing all 2^n paths of at most 24 steps.</summary>
    public static Complex ByEnumeration(double epsilon, int steps, int displacement, Spin first, Spin last)
    {
        long[] byTurns = new long[Guard.Between(steps, 0, 24) + 1];
        int start = (int)Guard.Defined(first),
            end = (int)Guard.Defined(last);
        for (int leftward = 0; leftward < 1 << steps; leftward++)
        {
            int spins = (leftward << 1) | start;
            if (steps - (2 * int.PopCount(leftward)) == displacement && spins >> steps == end)
            {
                byTurns[int.PopCount((spins ^ (spins >> 1)) & ((1 << steps) - 1))]++;
            }
        }

        return Weigh(epsilon, [.. byTurns.Select(count => new BigInteger(count))], start ^ end);
    }

    /// <summary>The path sum, from the number of paths with each R, for at most 2,000 steps.</summary>
    public static Complex ByCounting(double epsilon, int steps, int displacement, Spin first, Spin last)
    {
        var byTurns = new BigInteger[Guard.Between(steps, 0, 2000) + 1];
        byTurns[0] = steps == 0 && displacement == 0 && first == last ? 1 : 0;
        for (int segments = 1; segments <= steps; segments++)
        {
            Spin opening = segments % 2 == 1 ? last : 1 - last;
            byTurns[segments - (opening == first ? 1 : 0)] += Paths(steps, displacement, segments, opening);
        }

        return Weigh(epsilon, byTurns, (int)Guard.Defined(first) ^ (int)Guard.Defined(last));
    }

    /// <summary>The path sum, as the Fourier sum of the n-th power of the 2×2 transfer matrix.</summary>
    public static Complex ByTransferMatrix(double epsilon, int steps, int displacement, Spin first, Spin last)
    {
        (double stay, Complex turn, int points) = (
            Dispersion.Stay(epsilon),
            new Complex(0, -epsilon),
            (2 * Guard.Between(steps, 0, 1 << 20)) + 1
        );
        (int row, int column) = ((int)Guard.Defined(last), (int)Guard.Defined(first));
        Complex sum = 0;
        for (int n = 0; n < points && Math.Abs((long)displacement) <= steps; n++)
        {
            Complex left = Phase.Of(Math.Tau * n / points),
                right = Complex.Conjugate(left);
            Matrix<Complex> transfer = Matrix<Complex>.Build.DenseOfRowArrays(
                [right * stay, right * turn],
                [left * turn, left * stay]
            );
            sum += Phase.Of(Math.Tau * ((long)n * displacement % points) / points) * transfer.Power(steps)[row, column];
        }

        return sum / points;
    }

    /// <summary>Entry b is the number of paths with b bends between their segments, for at most 2,000 steps.</summary>
    public static BigInteger[] PathsByBends(int steps, int displacement) =>
        [
            .. Enumerable
                .Range(1, Guard.Between(steps, 1, 2000))
                .Select(segments =>
                    Paths(steps, displacement, segments, Spin.Up) + Paths(steps, displacement, segments, Spin.Down)
                ),
        ];

    /// <summary>Cuts the moves to the right into their segments, and those to the left into theirs.</summary>
    private static BigInteger Paths(int steps, long displacement, int segments, Spin opening)
    {
        static BigInteger Cuts(long moves, int pieces) =>
            pieces > moves ? 0
            : pieces == 0 ? (moves == 0 ? 1 : 0)
            : SectorBasis.Dimension((int)moves - 1, pieces - 1);
        int rightward = (segments + (opening == Spin.Up ? 1 : 0)) / 2;
        return Math.Abs(displacement) > steps || (steps + displacement) % 2 != 0
            ? 0
            : Cuts((steps + displacement) / 2, rightward) * Cuts((steps - displacement) / 2, segments - rightward);
    }

    /// <summary>
    /// The terms alternate and are up to 2^(n/2) times their sum, so the polynomial in ε² is summed in whole numbers.
    /// </summary>
    private static Complex Weigh(double epsilon, BigInteger[] byTurns, int parity)
    {
        const int Bits = 160;
        int steps = byTurns.Length - 1,
            degree = (steps - parity) / 2;
        Complex common = (parity == 1 ? new Complex(0, -epsilon) : 1) * Math.Pow(Dispersion.Stay(epsilon), (steps + parity) % 2);
        BigInteger turning = BigInteger.Pow(new BigInteger(Math.ScaleB(epsilon, Bits / 2)), 2),
            straight = (BigInteger.One << Bits) - turning;
        BigInteger sum = 0,
            power = 1;
        for (int turns = parity; turns <= steps; turns += 2, power *= -turning)
        {
            sum = (sum * straight) + (byTurns[turns] * power);
        }

        int dropped = (int)Math.Max(0, sum.GetBitLength() - 64);
        return common * Math.ScaleB((double)(sum >> dropped), dropped - (Bits * degree));
    }
}
