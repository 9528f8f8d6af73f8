using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace QlgGates.Machine;

/// <summary>Two amplitudes in an AVX2 register.</summary>
[method: MethodImpl(AggressiveInlining)]
internal readonly unsafe struct Vector256Of(Vector256<double> value) : IVector<Vector256Of>
{
    private readonly Vector256<double> _value = value;

    public static int Count => 2;

    public Vector256<double> Value => _value;

    [MethodImpl(AggressiveInlining)]
    public static Vector256Of operator +(Vector256Of a, Vector256Of b) => new(a._value + b._value);

    [MethodImpl(AggressiveInlining)]
    public static Vector256Of operator -(Vector256Of a, Vector256Of b) => new(a._value - b._value);

    [MethodImpl(AggressiveInlining)]
    public static Vector256Of operator *(Vector256Of a, Vector256Of b) => new(a._value * b._value);

    [MethodImpl(AggressiveInlining)]
    public static Vector256Of MultiplyAdd(Vector256Of a, Vector256Of b, Vector256Of c) =>
        new(Vector256.MultiplyAddEstimate(a._value, b._value, c._value));

    [MethodImpl(AggressiveInlining)]
    public static Vector256Of Repeat(double value) => new(Vector256.Create(value));

    [MethodImpl(AggressiveInlining)]
    public static Vector256Of Repeat(double real, double imaginary) => new(Vector256.Create(Vector128.Create(real, imaginary)));

    [MethodImpl(AggressiveInlining)]
    public static Vector256Of Load(Complex* source) => new(Vector256.Load((double*)source));

    [MethodImpl(AggressiveInlining)]
    public void Store(Complex* destination) => _value.Store((double*)destination);

    [MethodImpl(AggressiveInlining)]
    public void Stream(Complex* destination) => _value.StoreAlignedNonTemporal((double*)destination);

    [MethodImpl(AggressiveInlining)]
    public Vector256Of SwapParts() => new(Vector256.Shuffle(_value, Vector256.Create(1, 0, 3, 2)));

    [MethodImpl(AggressiveInlining)]
    public Vector256Of SwapNeighbours() => new(Vector256.Shuffle(_value, Vector256.Create(2, 3, 0, 1)));

    [MethodImpl(AggressiveInlining)]
    public double Sum() => Vector256.Sum(_value);

    [MethodImpl(AggressiveInlining)]
    public static Vector256Of MultiplySubtract(Vector256Of a, Vector256Of b, Vector256Of c) =>
        Fma.IsSupported ? new(Fma.MultiplyAddNegated(a._value, b._value, c._value)) : c - (a * b);

    [MethodImpl(AggressiveInlining)]
    public static Vector256Of Evens(Vector256Of a, Vector256Of b) =>
        Avx.IsSupported ? new(Avx.UnpackLow(a._value, b._value)) : Blend(a, b.SwapParts());

    [MethodImpl(AggressiveInlining)]
    public static Vector256Of Odds(Vector256Of a, Vector256Of b) =>
        Avx.IsSupported ? new(Avx.UnpackHigh(a._value, b._value)) : Blend(a.SwapParts(), b);

    [MethodImpl(AggressiveInlining)]
    public static Vector256Of Gather(Complex* origin, long* offsets) =>
        new(Vector256.Create(Vector128.Load((double*)(origin + offsets[0])), Vector128.Load((double*)(origin + offsets[1]))));

    [MethodImpl(AggressiveInlining)]
    public void Scatter(Complex* origin, long* offsets)
    {
        _value.GetLower().Store((double*)(origin + offsets[0]));
        _value.GetUpper().Store((double*)(origin + offsets[1]));
    }

    [MethodImpl(AggressiveInlining)]
    public static void LoadTransposed(
        Complex* origin,
        long* offsets,
        out Vector256Of a,
        out Vector256Of b,
        out Vector256Of c,
        out Vector256Of d
    )
    {
        a = Gather(origin, offsets);
        b = Gather(origin + 1, offsets);
        c = d = default;
    }

    [MethodImpl(AggressiveInlining)]
    public static void StoreTransposed(Complex* origin, long* offsets, Vector256Of a, Vector256Of b, Vector256Of c, Vector256Of d)
    {
        a._value.WithUpper(b._value.GetLower()).Store((double*)(origin + offsets[0]));
        b._value.WithLower(a._value.GetUpper()).Store((double*)(origin + offsets[1]));
    }

    private static Vector256Of Blend(Vector256Of even, Vector256Of odd) =>
        new(Vector256.ConditionalSelect(Vector256.Create(-1L, 0, -1L, 0).AsDouble(), even._value, odd._value));
}
