using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace QlgGates.Machine;

/// <summary>Two amplitudes in two 128-bit registers, for Arm and for any other processor.</summary>
[method: MethodImpl(AggressiveInlining)]
internal readonly unsafe struct PortableVector(Vector128<double> first, Vector128<double> second) : IVector<PortableVector>
{
    private readonly Vector128<double> _first = first;
    private readonly Vector128<double> _second = second;

    public static int Count => 2;

    [MethodImpl(AggressiveInlining)]
    public static PortableVector operator +(PortableVector a, PortableVector b) =>
        new(a._first + b._first, a._second + b._second);

    [MethodImpl(AggressiveInlining)]
    public static PortableVector operator -(PortableVector a, PortableVector b) =>
        new(a._first - b._first, a._second - b._second);

    [MethodImpl(AggressiveInlining)]
    public static PortableVector operator *(PortableVector a, PortableVector b) =>
        new(a._first * b._first, a._second * b._second);

    [MethodImpl(AggressiveInlining)]
    public static PortableVector MultiplyAdd(PortableVector a, PortableVector b, PortableVector c) =>
        new(
            Vector128.MultiplyAddEstimate(a._first, b._first, c._first),
            Vector128.MultiplyAddEstimate(a._second, b._second, c._second)
        );

    [MethodImpl(AggressiveInlining)]
    public static PortableVector Repeat(double value) => Repeat(value, value);

    [MethodImpl(AggressiveInlining)]
    public static PortableVector Repeat(double real, double imaginary) =>
        new(Vector128.Create(real, imaginary), Vector128.Create(real, imaginary));

    [MethodImpl(AggressiveInlining)]
    public static PortableVector Load(Complex* source) => Of(source, source + 1);

    [MethodImpl(AggressiveInlining)]
    public static PortableVector Of(Complex* first, Complex* second) =>
        new(Vector128.Load((double*)first), Vector128.Load((double*)second));

    [MethodImpl(AggressiveInlining)]
    public void Store(Complex* destination) => Store(destination, destination + 1);

    [MethodImpl(AggressiveInlining)]
    public void Stream(Complex* destination)
    {
        _first.StoreAlignedNonTemporal((double*)destination);
        _second.StoreAlignedNonTemporal((double*)(destination + 1));
    }

    [MethodImpl(AggressiveInlining)]
    public void Store(Complex* first, Complex* second)
    {
        _first.Store((double*)first);
        _second.Store((double*)second);
    }

    [MethodImpl(AggressiveInlining)]
    public PortableVector SwapParts() =>
        new(Vector128.Shuffle(_first, Vector128.Create(1, 0)), Vector128.Shuffle(_second, Vector128.Create(1, 0)));

    [MethodImpl(AggressiveInlining)]
    public PortableVector SwapNeighbours() => new(_second, _first);

    [MethodImpl(AggressiveInlining)]
    public double Sum() => Vector128.Sum(_first + _second);

    [MethodImpl(AggressiveInlining)]
    public static PortableVector MultiplySubtract(PortableVector a, PortableVector b, PortableVector c) =>
        MultiplyAdd(new(-a._first, -a._second), b, c);

    [MethodImpl(AggressiveInlining)]
    public static PortableVector Evens(PortableVector a, PortableVector b) =>
        new(a._first.WithElement(1, b._first[0]), a._second.WithElement(1, b._second[0]));

    [MethodImpl(AggressiveInlining)]
    public static PortableVector Odds(PortableVector a, PortableVector b) =>
        new(b._first.WithElement(0, a._first[1]), b._second.WithElement(0, a._second[1]));

    [MethodImpl(AggressiveInlining)]
    public static PortableVector Gather(Complex* origin, long* offsets) => Of(origin + offsets[0], origin + offsets[1]);

    [MethodImpl(AggressiveInlining)]
    public void Scatter(Complex* origin, long* offsets) => Store(origin + offsets[0], origin + offsets[1]);

    [MethodImpl(AggressiveInlining)]
    public static void LoadTransposed(
        Complex* origin,
        long* offsets,
        out PortableVector a,
        out PortableVector b,
        out PortableVector c,
        out PortableVector d
    )
    {
        a = Gather(origin, offsets);
        b = Gather(origin + 1, offsets);
        c = d = default;
    }

    [MethodImpl(AggressiveInlining)]
    public static void StoreTransposed(
        Complex* origin,
        long* offsets,
        PortableVector a,
        PortableVector b,
        PortableVector c,
        PortableVector d
    )
    {
        a.Scatter(origin, offsets);
        b.Scatter(origin + 1, offsets);
    }
}
