using System.Runtime.CompilerServices;
using QlgGates.Machine;
using QlgGates.Planning;

namespace QlgGates.Kernels;

/// <summary>Any one operation on two modes of a full state vector, in which mode j is bit j.</summary>
internal readonly unsafe struct DenseGate(AmplitudeBuffer state, Operation operation, int items) : IWork
{
    /// <summary>Four runs of this length stay in the first-level cache while an operation's steps go over them.</summary>
    private const long LongestRun = 256;

    public static void Apply(AmplitudeBuffer state, Operation pair)
    {
        int items = Workers.Items(state.Length);
        Workers.Run(new DenseGate(state, pair, items), items, state.Length);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run<TVector>(int item)
        where TVector : struct, IVector<TVector>
    {
        long low = 1L << operation.Low,
            high = 1L << operation.High,
            length = Math.Min(low, LongestRun);
        long stringBits = operation.Signs == SignRule.Fermionic ? high - (2 * low) : 0,
            runs = state.Length / 4 / length;
        ReadOnlySpan<long> offsets = [0, high, low, low + high];
        Factorisation factors = operation.Factors;
        for (long run = Workers.Cut(runs, item, items), end = Workers.Cut(runs, item + 1, items); run < end; run++)
        {
            long index = WithZeroAt(high, WithZeroAt(low, run * length));
            Complex* first = state.Data + index;
            for (int local = 0; local < 4; local++)
            {
                if (factors.Phases[local] != Complex.One)
                {
                    VectorLoops.Scale<TVector>(first + offsets[local], length, factors.Phases[local]);
                }
            }

            foreach (ref readonly Factorisation.Step step in factors.Steps.AsSpan())
            {
                VectorLoops.Mix<TVector>(
                    first + offsets[step.X],
                    first + offsets[step.Y],
                    length,
                    step.Across((int)long.PopCount(index & stringBits))
                );
            }
        }
    }

    private static long WithZeroAt(long bit, long index) => index + (index & -bit);
}
