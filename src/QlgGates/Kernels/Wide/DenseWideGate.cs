using System.Runtime.CompilerServices;
using QlgGates.Machine;
using QlgGates.Planning;

namespace QlgGates.Kernels;

/// <summary>
/// Any gate on a few modes of a full state vector. An item's blocks follow each other while it is in the cache.
/// </summary>
internal readonly unsafe struct DenseWideGate(AmplitudeBuffer state, WideOperation gate, int items) : IWork
{
    private const long LongestRun = 256;

    public static void Apply(AmplitudeBuffer state, WideOperation gate)
    {
        int items = Workers.Items(state.Length, most: int.MaxValue);
        Workers.Run(new DenseWideGate(state, gate, items), items, state.Length);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run<TVector>(int item)
        where TVector : struct, IVector<TVector>
    {
        int[] modes = gate.Modes;
        long length = Math.Min(1L << modes[0], LongestRun),
            runs = (state.Length >> modes.Length) / length;
        long* positions = stackalloc long[1 << modes.Length];
        foreach (WideOperation.Block block in gate.Blocks)
        {
            long[] offsets = Array.ConvertAll(block.States, bits =>
                modes.Index().Sum(mode => (long)((bits >> mode.Index) & 1) << mode.Item)
            );
            var mixer = new BlockMixer<TVector>(state.Data, block, gate.IsFermionic);
            for (long run = Workers.Cut(runs, item, items), end = Workers.Cut(runs, item + 1, items); run < end; run++)
            {
                // A fermionic gate is even, so the bits that change along a run give every state the same sign.
                (long index, ulong odd) = (run * length, 0);
                for (int j = 0; j < modes.Length; j++)
                {
                    index += index & -(1L << modes[j]);
                    odd |= (ulong)(long.PopCount(index & ((1L << modes[j]) - 1)) & 1) << j;
                }

                for (int row = 0; row < offsets.Length; row++)
                {
                    positions[row] = index + offsets[row];
                }

                mixer.Visit(positions, odd, length);
            }

            mixer.Flush();
        }
    }
}
