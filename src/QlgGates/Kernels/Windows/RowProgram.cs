using System.Runtime.CompilerServices;
using QlgGates.Circuits;
using QlgGates.Planning;

namespace QlgGates.Kernels;

/// <summary>A window's operations, compiled for a set of its basis states, the rows, into one kind of instruction.</summary>
/// <remarks>
/// Each row lives in a slot and owes a factor, which is paid once, at the end. So phases and SWAPs cost nothing at run
/// time, and any other 2×2 step becomes x += αy, y += βx: half the multiplications of the full matrix. This is the fast
/// Givens transformation (Gentleman, 1973). Pivoting keeps each step's factor at 1/√2 or more.
/// </remarks>
internal sealed class RowProgram
{
    /// <summary>After more mixing steps, the square of a row's factor could underflow.</summary>
    public const int MostStepsOnARow = 900;

    public const int BytesPerShear = 40;

    private readonly UInt128[] _states;

    /// <param name="window">The operations.</param>
    /// <param name="plan">Their numbers.</param>
    /// <param name="states">The rows, as ascending bit strings of local modes. The operations must keep within them.</param>
    /// <param name="particlesOutside">How many particles a string passes if it leaves the window.</param>
    public RowProgram(Window window, Plan plan, UInt128[] states, int particlesOutside)
    {
        _states = states;
        Slots = [.. Enumerable.Range(0, states.Length)];
        Factors = [.. states.Select(_ => Complex.One)];
        int[][] occupying = Occupying(states, window.Width);
        int[] all = [.. Slots];
        List<int>[] byPattern =
        [
            [],
            [],
            [],
            [],
        ];
        Operation[] operations = Array.ConvertAll(window.Operations, operation => plan[operation]);
        int mixingSteps = operations.Sum(operation => operation.Factors.MixingSteps);
        Span<Shear> unwritten = Shears = new Shear[mixingSteps * states.Count(state => (state & 3) == 1)];
        foreach (Operation operation in operations)
        {
            (int low, int high) = (window.Local(operation.Low), window.Local(operation.High));
            Array.ForEach(byPattern, rows => rows.Clear());
            if (operation.Factors.TouchesEmpty)
            {
                Sort(all, low, high, byPattern, skipped: -1);
            }
            else
            {
                Sort(occupying[low], low, high, byPattern, skipped: -1);
                Sort(occupying[high], low, high, byPattern, skipped: 3);
            }

            UInt128 stringBits = operation.Signs == SignRule.Fermionic ? (UInt128.One << high) - (UInt128.One << (low + 1)) : 0;
            Compile(operation, byPattern, stringBits, window.StringLeaves(operation) ? particlesOutside : 0, ref unwritten);
        }

        ShearChains.Arrange(Shears, states.Length);
    }

    /// <summary>Which of a shear's slots is the next shear's X.</summary>
    public enum Kept : byte
    {
        Neither,
        X,
        Y,
    }

    public Shear[] Shears { get; }

    /// <summary>The slot in which each row ends. Row r starts in slot r.</summary>
    public int[] Slots { get; }

    /// <summary>The factor that each row owes at the end.</summary>
    public Complex[] Factors { get; }

    /// <summary>For each mode, the rows in which it is occupied.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int[][] Occupying(UInt128[] states, int width)
    {
        List<int>[] rows = [.. Enumerable.Range(0, width).Select(_ => new List<int>())];
        for (int row = 0; row < states.Length; row++)
        {
            for (UInt128 bits = states[row]; bits != 0; bits &= bits - 1)
            {
                rows[(int)UInt128.TrailingZeroCount(bits)].Add(row);
            }
        }

        return Array.ConvertAll(rows, list => list.ToArray());
    }

    /// <summary>
    /// Files rows by the operation's index 2·n_low + n_high. Rows at the same place in two lists differ only in those modes.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Sort(int[] rows, int low, int high, List<int>[] byPattern, int skipped)
    {
        foreach (int row in rows)
        {
            int pattern = (int)((2 * ((_states[row] >> low) & 1)) + ((_states[row] >> high) & 1));
            if (pattern != skipped)
            {
                byPattern[pattern].Add(row);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Compile(
        Operation operation,
        List<int>[] byPattern,
        UInt128 stringBits,
        int particlesOutside,
        ref Span<Shear> unwritten
    )
    {
        // On one mode, the rows are filed under 0 and 3, and the matrix u ⊗ 1 has u between 0 and 2.
        if (operation.IsOnOneMode)
        {
            (byPattern[2], byPattern[3]) = (byPattern[3], byPattern[2]);
        }

        for (int pattern = 0; pattern < 4; pattern++)
        {
            Complex phase = operation.Factors.Phases[pattern];
            for (int i = 0; phase != Complex.One && i < byPattern[pattern].Count; i++)
            {
                Factors[byPattern[pattern][i]] *= phase;
            }
        }

        foreach (Factorisation.Step step in operation.Factors.Steps)
        {
            for (int i = 0; i < byPattern[step.X].Count; i++)
            {
                (int x, int y) = (byPattern[step.X][i], byPattern[step.Y][i]);
                Compile(x, y, step.Across(particlesOutside + (int)UInt128.PopCount(_states[x] & stringBits)), ref unwritten);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Compile(int x, int y, Mixer mixer, ref Span<Shear> unwritten)
    {
        if (mixer.A.Squared() < mixer.B.Squared())
        {
            (Slots[x], Slots[y], Factors[x], Factors[y]) = (Slots[y], Slots[x], Factors[y], Factors[x]);
            mixer = new Mixer(mixer.B, mixer.A, mixer.D, mixer.C);
        }

        (Complex first, Complex second) = (Factors[x], Factors[y]);
        (Factors[x], Factors[y]) = (mixer.A * first, mixer.D * second);
        if (!mixer.IsDiagonal)
        {
            unwritten[0] = new Shear(
                Slots[x],
                Slots[y],
                Quotient(mixer.B * second, Factors[x]),
                Quotient(mixer.C * first, Factors[y])
            );
            unwritten = unwritten[1..];
        }
    }

    private static Complex Quotient(Complex a, Complex b) => a * Complex.Conjugate(b) / b.Squared();

    /// <summary>(x, y) becomes (x + Alpha·y, y + Beta·x), on two slots.</summary>
    internal readonly struct Shear(int x, int y, Complex alpha, Complex beta, Kept kept = Kept.Neither)
    {
        public readonly ushort X = checked((ushort)x);
        public readonly ushort Y = checked((ushort)y);
        public readonly Kept Kept = kept;
        public readonly Complex Alpha = alpha;
        public readonly Complex Beta = beta;
    }
}
