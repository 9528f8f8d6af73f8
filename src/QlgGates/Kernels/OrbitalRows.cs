using System.Runtime.CompilerServices;
using CommunityToolkit.HighPerformance;
using CommunityToolkit.HighPerformance.Buffers;
using QlgGates.Circuits;
using QlgGates.Machine;

namespace QlgGates.Kernels;

/// <summary>One-body gates on orbitals that are stored as [mode, orbital], so that a gate mixes whole rows.</summary>
internal readonly unsafe struct OrbitalRows(Complex* values, int orbitals, OrbitalRows.Step[] steps, int items) : IWork
{
    /// <summary>Applies a layer of gates on disjoint modes.</summary>
    public static void Mix(Complex[,] values, Step[] steps)
    {
        long work = 2L * steps.Length * (values.GetLength(1) + 4);
        int items = Workers.Items(work, most: steps.Length);
        fixed (Complex* first = values)
        {
            Workers.Run(new OrbitalRows(first, values.GetLength(1), steps, items), items, work);
        }
    }

    /// <summary>Multiplies the rows of some modes by a matrix.</summary>
    public static void Mix(Complex[,] values, int[] modes, Complex[,] matrix)
    {
        int orbitals = values.GetLength(1);
        using SpanOwner<Complex> before = SpanOwner<Complex>.Allocate(modes.Length * orbitals);
        for (int row = 0; row < modes.Length; row++)
        {
            values.GetRowSpan(modes[row]).CopyTo(before.Span[(row * orbitals)..]);
        }

        for (int row = 0; row < modes.Length; row++)
        {
            Span<Complex> sum = values.GetRowSpan(modes[row]);
            for (int column = 0; column < modes.Length; column++)
            {
                VectorLoops.Combine(sum, matrix[row, column], before.Span.Slice(column * orbitals, orbitals), column == 0 ? [] : sum);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run<TVector>(int item)
        where TVector : struct, IVector<TVector>
    {
        for (long i = Workers.Cut(steps.Length, item, items), end = Workers.Cut(steps.Length, item + 1, items); i < end; i++)
        {
            ref readonly Step step = ref steps[i];
            Complex* low = values + ((long)step.Low * orbitals);
            if (step.Low == step.High)
            {
                VectorLoops.Scale<TVector>(low, orbitals, step.Hop.A);
            }
            else
            {
                VectorLoops.Mix<TVector>(low, values + ((long)step.High * orbitals), orbitals, step.Hop);
            }
        }
    }

    /// <summary>What a gate does to one particle on two modes, or on one if they are equal.</summary>
    internal readonly record struct Step(int Low, int High, Mixer Hop);
}
