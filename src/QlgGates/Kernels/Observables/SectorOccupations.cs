using System.Runtime.CompilerServices;
using QlgGates.Algebra;
using QlgGates.Machine;

namespace QlgGates.Kernels;

/// <summary>⟨n_p⟩ for every mode of a sector, in one read of its amplitudes.</summary>
/// <remarks>
/// Along a run, each |amplitude|² goes to the lowest particle's mode. The run's total belongs to all the higher
/// particles: it is carried upwards, and credited to a particle's mode only when that particle moves.
/// </remarks>
internal readonly unsafe struct SectorOccupations(SectorBuffer state, Complex[][] parts) : IWork
{
    public static void AddTo(Span<double> occupations, SectorBuffer state)
    {
        if (state.Particles == 0 || state.Buffer.Length == 0)
        {
            return;
        }

        var parts = new Complex[
            Workers.Items(state.Buffer.Length, most: Math.Min(64, state.Buffer.Length / 256 / state.Modes))
        ][];
        Workers.Run(new SectorOccupations(state, parts), parts.Length, state.Buffer.Length);
        foreach (Complex[] part in parts)
        {
            for (int mode = 0; mode < part.Length; mode++)
            {
                occupations[mode] += part[mode].Real + part[mode].Imaginary;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run<TVector>(int item)
        where TVector : struct, IVector<TVector>
    {
        // The squares of real and imaginary parts are summed apart, which saves a shuffle.
        Complex[] squares = parts[item] = new Complex[state.Modes];
        long position = state.Start + Workers.Cut(state.Buffer.Length, item, parts.Length),
            end = state.Start + Workers.Cut(state.Buffer.Length, item + 1, parts.Length);
        int[] modes = new int[state.Particles],
            held = new int[state.Particles];
        double[] carried = new double[state.Particles + 1];
        state.Choose.Unrank(position, state.Modes, modes);
        modes.CopyTo(held, 0);
        fixed (Complex* sums = squares)
        {
            while (position < end)
            {
                int length = (int)Math.Min((modes.Length > 1 ? modes[1] : state.Modes) - modes[0], end - position);
                double weight = AddSquares<TVector>(sums + modes[0], state.Origin + position, length);
                position += length;
                modes[0] += length - 1;
                int moved = position < end ? Occupancy.Advance(modes) : modes.Length - 1;
                for (int i = 1; i <= moved; i++)
                {
                    weight += carried[i];
                    sums[held[i]] += weight;
                    (carried[i], held[i]) = (0, modes[i]);
                }

                carried[moved + 1] += weight;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double AddSquares<TVector>(Complex* sums, Complex* run, int length)
        where TVector : struct, IVector<TVector>
    {
        TVector wide = default;
        int i = 0;
        for (; i <= length - TVector.Count; i += TVector.Count)
        {
            TVector value = TVector.Load(run + i),
                square = value * value;
            (TVector.Load(sums + i) + square).Store(sums + i);
            wide += square;
        }

        double total = i == 0 ? 0 : wide.Sum();
        for (; i < length; i++)
        {
            sums[i] += run[i].Squared();
            total += run[i].Squared();
        }

        return total;
    }
}
