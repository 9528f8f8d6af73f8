using System.Runtime.InteropServices;
using MathNet.Numerics.LinearAlgebra;

namespace QlgGates.Simulation;

/// <summary>Allocates the matrices that observables return.</summary>
internal static class Matrices
{
    /// <summary>A dense matrix, once it is known to fit.</summary>
    public static Matrix<T> Square<T>(int size, Func<int, int, T>? element = null)
        where T : struct, IEquatable<T>, IFormattable
    {
        StateSize.ArrayLength((double)size * size, $"A {size}×{size} matrix", Marshal.SizeOf<T>());
        return element is null ? Matrix<T>.Build.Dense(size, size) : Matrix<T>.Build.Dense(size, size, element);
    }
}
