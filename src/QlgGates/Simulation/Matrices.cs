using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using MathNet.Numerics.LinearAlgebra;
using QlgGates.Machine;

namespace QlgGates.Simulation;

/// <summary>Allocates the matrices that observables return, and completes them in place from the part that was summed.</summary>
internal static unsafe class Matrices
{
    /// <summary>The side of a square that stays in the nearest cache with its mirror image.</summary>
    private const int Block = 16;

    /// <summary>A dense matrix, once it is known to fit.</summary>
    public static Matrix<T> Square<T>(int size, Func<int, int, T>? element = null)
        where T : struct, IEquatable<T>, IFormattable
    {
        StateSize.ArrayLength((double)size * size, $"A {size}×{size} matrix", Marshal.SizeOf<T>());
        return element is null ? Matrix<T>.Build.Dense(size, size) : Matrix<T>.Build.Dense(size, size, element);
    }

    /// <summary>A tensor with four indices of modes, once it is known to fit.</summary>
    public static Complex[,,,] Tensor(int modes)
    {
        StateSize.ArrayLength(Math.Pow(modes, 4), $"The two-body density matrix of {modes} modes");
        return new Complex[modes, modes, modes, modes];
    }

    /// <summary>Replaces a dense matrix H by H + H†, and returns it.</summary>
    public static Matrix<T> AddAdjoint<T>(Matrix<T> half)
        where T : unmanaged, INumberBase<T>
    {
        fixed (T* values = half.AsColumnMajorArray())
        {
            AddAdjoint(values, half.RowCount);
        }

        return half;
    }

    /// <summary>The tensor ⟨a†_p a†_q a_r a_s⟩.</summary>
    /// <param name="modes">The range of each index.</param>
    /// <param name="addHalf">
    /// Adds a half H of the matrix H + H† = ⟨a†_p a†_q a_s a_r⟩, by columns, with row p · modes + q and column r · modes + s. It
    /// may take each pair of modes in either order.
    /// </param>
    public static Complex[,,,] TwoBody(int modes, Action<Span<Complex>> addHalf)
    {
        Complex[,,,] tensor = Tensor(modes);
        fixed (Complex* values = tensor)
        {
            addHalf(new Span<Complex>(values, tensor.Length));
            AddAdjoint(values, modes * modes);
        }

        // Reading columns as rows conjugates the matrix, and exchanging the annihilators negates it.
        Workers.For(modes * modes, tensor.Length, pair =>
        {
            (int p, int q) = Math.DivRem(pair, modes);
            for (int r = 0; r < modes && p < q; r++)
            {
                for (int s = r + 1; s < modes; s++)
                {
                    Complex value = Complex.Conjugate(
                        tensor[q, p, r, s] + tensor[p, q, s, r] - tensor[p, q, r, s] - tensor[q, p, s, r]
                    );
                    tensor[p, q, r, s] = tensor[q, p, s, r] = value;
                    tensor[q, p, r, s] = tensor[p, q, s, r] = Complex.Zero - value;
                }
            }
        });
        return tensor;
    }

    private static void AddAdjoint<T>(T* values, int size)
        where T : unmanaged, INumberBase<T> =>
        Workers.For((size + Block - 1) / Block, (long)size * size, strip => MirrorStrip(values, size, strip * Block));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void MirrorStrip<T>(T* values, long size, int first)
        where T : unmanaged, INumberBase<T>
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        static T Conjugate(T value) => value is Complex complex ? (T)(object)Complex.Conjugate(complex) : value;
        for (int top = 0; top <= first; top += Block)
        {
            for (int j = first; j < Math.Min(size, first + Block); j++)
            {
                for (int i = top; i < Math.Min(j + 1, top + Block); i++)
                {
                    T sum = values[(j * size) + i] + Conjugate(values[(i * size) + j]);
                    values[(i * size) + j] = Conjugate(sum);
                    values[(j * size) + i] = sum;
                }
            }
        }
    }
}
