using System.Runtime.CompilerServices;
using QlgGates.Circuits;

namespace QlgGates.Machine;

/// <summary>
/// A <see cref="Mixer"/> spread over vector registers. A complex factor c is the vectors (Re c, Re c) and
/// (−Im c, Im c), so that c·x is the first times x plus the second times x with its parts swapped.
/// </summary>
[method: MethodImpl(MethodImplOptions.AggressiveInlining)]
internal readonly struct VectorMixer<TVector>(in Mixer mixer)
    where TVector : struct, IVector<TVector>
{
    private readonly TVector _aReal = TVector.Repeat(mixer.A.Real),
        _aImaginary = Imaginary(mixer.A.Imaginary);
    private readonly TVector _bReal = TVector.Repeat(mixer.B.Real),
        _bImaginary = Imaginary(mixer.B.Imaginary);
    private readonly TVector _cReal = TVector.Repeat(mixer.C.Real),
        _cImaginary = Imaginary(mixer.C.Imaginary);
    private readonly TVector _dReal = TVector.Repeat(mixer.D.Real),
        _dImaginary = Imaginary(mixer.D.Imaginary);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TVector Imaginary(double part) => TVector.Repeat(part) * TVector.Repeat(-1, 1);

    /// <summary>
    /// a·x + b·y for factors in the two-vector form. Parts that <typeparamref name="TA"/> and <typeparamref name="TB"/> rule
    /// out cost nothing.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TVector Combine<TA, TB>(
        TVector aReal,
        TVector aImaginary,
        TVector x,
        TVector bReal,
        TVector bImaginary,
        TVector y
    )
        where TA : struct
        where TB : struct
    {
        TVector sum = typeof(TA) == typeof(OnlyImaginary) ? aImaginary * x.SwapParts() : aReal * x;
        sum = typeof(TB) == typeof(OnlyImaginary) ? sum : TVector.MultiplyAdd(bReal, y, sum);
        sum = typeof(TA) == typeof(AnyComplex) ? TVector.MultiplyAdd(aImaginary, x.SwapParts(), sum) : sum;
        return typeof(TB) == typeof(OnlyReal) ? sum : TVector.MultiplyAdd(bImaginary, y.SwapParts(), sum);
    }

    /// <summary>Mixes two vectors, given what kind of number the mixer has on its diagonal and off it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Apply<TOwn, TPartner>(ref TVector x, ref TVector y)
        where TOwn : struct
        where TPartner : struct
    {
        TVector first = Combine<TOwn, TPartner>(_aReal, _aImaginary, x, _bReal, _bImaginary, y);
        y = Combine<TOwn, TPartner>(_dReal, _dImaginary, y, _cReal, _cImaginary, x);
        x = first;
    }
}
