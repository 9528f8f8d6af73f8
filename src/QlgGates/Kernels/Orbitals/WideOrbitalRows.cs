using System.Runtime.CompilerServices;
using QlgGates.Machine;

namespace QlgGates.Kernels;

/// <summary>Like <see cref="OrbitalRows"/>, for wide gates: each multiplies the rows of its modes by a matrix.</summary>
internal readonly unsafe struct WideOrbitalRows(Complex* values, int orbitals, WideOrbitalRows.Step[] steps, int items) : IWork
{
    /// <summary>Applies gates on disjoint modes.</summary>
    public static void Mix(Complex[,] values, Step[] steps)
    {
        long work = (long)steps.Length * steps[0].Matrix.Length / 2 * (values.GetLength(1) + 1);
        int items = Math.Min(Workers.Shares(work, work), steps.Length);
        fixed (Complex* first = values)
        {
            Workers.Run(new WideOrbitalRows(first, values.GetLength(1), steps, items), items, work);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run<TVector>(int item)
        where TVector : struct, IVector<TVector>
    {
        for (long i = Workers.Cut(steps.Length, item, items), end = Workers.Cut(steps.Length, item + 1, items); i < end; i++)
        {
            Mix<TVector>(steps[i].Modes, steps[i].Matrix);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Mix<TVector>(int[] modes, Complex[,] matrix)
        where TVector : struct, IVector<TVector>
    {
        // One vector of each row is set aside at a time. The last may be short, and is padded with zeros.
        Complex* before = stackalloc Complex[(modes.Length + 1) * TVector.Count];
        Complex* after = before + (modes.Length * TVector.Count);
        for (int first = 0; first < orbitals; first += TVector.Count)
        {
            int count = Math.Min(TVector.Count, orbitals - first);
            for (int row = 0; row < modes.Length; row++)
            {
                default(TVector).Store(before + (row * TVector.Count));
                Copy<TVector>(values + ((long)modes[row] * orbitals) + first, before + (row * TVector.Count), count);
            }

            for (int row = 0; row < modes.Length; row++)
            {
                TVector real = default,
                    imaginary = default;
                for (int column = 0; column < modes.Length; column++)
                {
                    TVector value = TVector.Load(before + (column * TVector.Count));
                    real = TVector.MultiplyAdd(TVector.Repeat(matrix[row, column].Real), value, real);
                    imaginary = TVector.MultiplyAdd(TVector.Repeat(matrix[row, column].Imaginary), value, imaginary);
                }

                TVector.MultiplyAdd(TVector.Repeat(-1, 1), imaginary.SwapParts(), real).Store(after);
                Copy<TVector>(after, values + ((long)modes[row] * orbitals) + first, count);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Copy<TVector>(Complex* source, Complex* target, int count)
        where TVector : struct, IVector<TVector>
    {
        if (count == TVector.Count)
        {
            TVector.Load(source).Store(target);
            return;
        }

        for (int i = 0; i < count; i++)
        {
            target[i] = source[i];
        }
    }

    /// <summary>What a gate does to one particle on its modes.</summary>
    internal readonly record struct Step(int[] Modes, Complex[,] Matrix);
}
