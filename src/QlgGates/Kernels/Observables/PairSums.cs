using System.Runtime.CompilerServices;
using QlgGates.Machine;

namespace QlgGates.Kernels;

/// <summary>
/// Adds ⟨n_p n_q⟩ to a square matrix of bins, once for each two modes: at [bin of p, bin of q], or the other way round.
/// </summary>
/// <param name="binOf">The bin of each of the register's modes, or −1.</param>
/// <param name="result">The matrix.</param>
/// <param name="bins">Its rows.</param>
internal sealed unsafe class PairSums(int[] binOf, double[] result, int bins)
{
    /// <summary>Whether the pairs of a block's modes fit the room. Those of two particles need none.</summary>
    public static bool Takes(AmplitudeBlock block) =>
        block.Particles <= 2 || PairWalk.Size(block.Shape.Modes, block.Particles) <= PairWalk.Room;

    /// <summary>A contiguous block that it <see cref="Takes"/>.</summary>
    public void Add(AmplitudeBlock block)
    {
        int[] own = Array.ConvertAll(block.Labels, label => binOf[label]);
        if (block.Particles == 2)
        {
            int items = Workers.Items(block.End - block.Start, Math.Min(Math.Min(64, bins), PairWalk.Room / own.Length));
            Workers.Run(new TwoParticles(this, block, own, items), items, block.End - block.Start);
        }
        else if (block.Particles > 2)
        {
            PairWalk.Over(block, walk => AddRows(walk, own));
        }
    }

    /// <summary>A full state vector.</summary>
    public void Add(AmplitudeBuffer vector)
    {
        if (binOf.Length > 1)
        {
            PairWalk.Over(vector, walk => AddRows(walk, binOf));
        }
    }

    private void AddRows(PairWalk walk, int[] own)
    {
        for (int mode = 0; mode < own.Length; mode++)
        {
            AddRow(own[mode], own.AsSpan(0, mode), walk.Row(mode));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddRow(int bin, ReadOnlySpan<int> own, Complex* squares)
    {
        Span<double> row = bin < 0 ? [] : result.AsSpan(bin * bins, bins);
        for (int mode = 0; mode < own.Length && bin >= 0; mode++)
        {
            if (own[mode] >= 0)
            {
                row[own[mode]] += squares[mode].Real + squares[mode].Imaginary;
            }
        }
    }

    /// <summary>
    /// The pairs are as many as the amplitudes, so they go straight to the result. Each item owns some of its rows.
    /// </summary>
    private readonly struct TwoParticles(PairSums sums, AmplitudeBlock block, int[] own, int items) : IWork
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Run<TVector>(int item)
            where TVector : struct, IVector<TVector>
        {
            using var squares = new AmplitudeBuffer(own.Length);
            int border = block.Shape.Axes[^1].FirstMode;
            for (int mode = Math.Max(1, border); mode < own.Length; mode++)
            {
                if (own[mode] < 0 || own[mode] % items != item)
                {
                    continue;
                }

                int length = border > 0 ? border : mode;
                long from = block.Term(1, mode);
                (long first, long end) = (Math.Max(0, block.Start - from), Math.Min(length, block.End - from));
                Squares.Add<TVector>(block.Data + from, first, end, squares.Data);
                if (mode + 1 == own.Length || own[mode + 1] != own[mode])
                {
                    sums.AddRow(own[mode], own.AsSpan(0, length), squares.Data);
                    squares.Slice(0, length).Clear();
                }
            }
        }
    }
}
