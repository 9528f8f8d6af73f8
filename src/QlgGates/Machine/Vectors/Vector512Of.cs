using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace QlgGates.Machine;

/// <summary>Four amplitudes in an AVX-512 register.</summary>
[method: MethodImpl(AggressiveInlining)]
internal readonly unsafe struct Vector512Of(Vector512<double> value) : IVector<Vector512Of>
{
    private readonly Vector512<double> _value = value;

    public static int Count => 4;

    [MethodImpl(AggressiveInlining)]
    public static Vector512Of operator +(Vector512Of a, Vector512Of b) => new(a._value + b._value);

    [MethodImpl(AggressiveInlining)]
    public static Vector512Of operator -(Vector512Of a, Vector512Of b) => new(a._value - b._value);

    [MethodImpl(AggressiveInlining)]
    public static Vector512Of operator *(Vector512Of a, Vector512Of b) => new(a._value * b._value);

    [MethodImpl(AggressiveInlining)]
    public static Vector512Of MultiplyAdd(Vector512Of a, Vector512Of b, Vector512Of c) =>
        new(Vector512.MultiplyAddEstimate(a._value, b._value, c._value));

    [MethodImpl(AggressiveInlining)]
    public static Vector512Of Repeat(double value) => new(Vector512.Create(value));

    [MethodImpl(AggressiveInlining)]
    public static Vector512Of Repeat(double real, double imaginary) => new(Vector512.Create(Vector128.Create(real, imaginary)));

    [MethodImpl(AggressiveInlining)]
    public static Vector512Of Load(Complex* source) => new(Vector512.Load((double*)source));

    [MethodImpl(AggressiveInlining)]
    public void Store(Complex* destination) => _value.Store((double*)destination);

    [MethodImpl(AggressiveInlining)]
    public void Stream(Complex* destination) => _value.StoreAlignedNonTemporal((double*)destination);

    [MethodImpl(AggressiveInlining)]
    public Vector512Of SwapParts() => new(Vector512.Shuffle(_value, Vector512.Create(1, 0, 3, 2, 5, 4, 7, 6)));

    [MethodImpl(AggressiveInlining)]
    public Vector512Of SwapNeighbours() => new(Vector512.Shuffle(_value, Vector512.Create(2, 3, 0, 1, 6, 7, 4, 5)));

    [MethodImpl(AggressiveInlining)]
    public double Sum() => Vector512.Sum(_value);

    [MethodImpl(AggressiveInlining)]
    public static Vector512Of MultiplySubtract(Vector512Of a, Vector512Of b, Vector512Of c) =>
        Avx512F.IsSupported ? new(Avx512F.FusedMultiplyAddNegated(a._value, b._value, c._value)) : c - (a * b);

    [MethodImpl(AggressiveInlining)]
    public static Vector512Of Evens(Vector512Of a, Vector512Of b) =>
        Avx512F.IsSupported ? new(Avx512F.UnpackLow(a._value, b._value)) : Blend(a, b.SwapParts());

    [MethodImpl(AggressiveInlining)]
    public static Vector512Of Odds(Vector512Of a, Vector512Of b) =>
        Avx512F.IsSupported ? new(Avx512F.UnpackHigh(a._value, b._value)) : Blend(a.SwapParts(), b);

    [MethodImpl(AggressiveInlining)]
    public static Vector512Of Gather(Complex* origin, long* offsets) =>
        new(
            Vector256Of.Gather(origin, offsets).Value.ToVector512Unsafe().WithUpper(Vector256Of.Gather(origin, offsets + 2).Value)
        );

    [MethodImpl(AggressiveInlining)]
    public void Scatter(Complex* origin, long* offsets)
    {
        new Vector256Of(_value.GetLower()).Scatter(origin, offsets);
        new Vector256Of(_value.GetUpper()).Scatter(origin, offsets + 2);
    }

    [MethodImpl(AggressiveInlining)]
    public static void LoadTransposed(
        Complex* origin,
        long* offsets,
        out Vector512Of a,
        out Vector512Of b,
        out Vector512Of c,
        out Vector512Of d
    )
    {
        a = Load(origin + offsets[0]);
        b = Load(origin + offsets[1]);
        c = Load(origin + offsets[2]);
        d = Load(origin + offsets[3]);
        Transpose(ref a, ref b, ref c, ref d);
    }

    [MethodImpl(AggressiveInlining)]
    public static void StoreTransposed(Complex* origin, long* offsets, Vector512Of a, Vector512Of b, Vector512Of c, Vector512Of d)
    {
        Transpose(ref a, ref b, ref c, ref d);
        a.Store(origin + offsets[0]);
        b.Store(origin + offsets[1]);
        c.Store(origin + offsets[2]);
        d.Store(origin + offsets[3]);
    }

    [MethodImpl(AggressiveInlining)]
    private static void Transpose(ref Vector512Of a, ref Vector512Of b, ref Vector512Of c, ref Vector512Of d)
    {
        Vector512<double> evenAB = EvenAmplitudes(a._value, b._value),
            oddAB = OddAmplitudes(a._value, b._value);
        Vector512<double> evenCD = EvenAmplitudes(c._value, d._value),
            oddCD = OddAmplitudes(c._value, d._value);
        a = new(EvenAmplitudes(evenAB, evenCD));
        b = new(EvenAmplitudes(oddAB, oddCD));
        c = new(OddAmplitudes(evenAB, evenCD));
        d = new(OddAmplitudes(oddAB, oddCD));
    }

    [MethodImpl(AggressiveInlining)]
    private static Vector512<double> EvenAmplitudes(Vector512<double> a, Vector512<double> b) =>
        Avx512F.IsSupported
            ? Avx512F.Shuffle4x128(a, b, 0b10_00_10_00)
            : Vector512.Create(a[0], a[1], a[4], a[5], b[0], b[1], b[4], b[5]);

    [MethodImpl(AggressiveInlining)]
    private static Vector512<double> OddAmplitudes(Vector512<double> a, Vector512<double> b) =>
        Avx512F.IsSupported
            ? Avx512F.Shuffle4x128(a, b, 0b11_01_11_01)
            : Vector512.Create(a[2], a[3], a[6], a[7], b[2], b[3], b[6], b[7]);

    private static Vector512Of Blend(Vector512Of even, Vector512Of odd) =>
        new(Vector512.ConditionalSelect(Vector512.Create(Vector128.Create(-1L, 0)).AsDouble(), even._value, odd._value));
}
