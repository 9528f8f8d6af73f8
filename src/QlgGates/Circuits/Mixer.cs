using System.Runtime.CompilerServices;

namespace QlgGates.Circuits;

/// <summary>The 2×2 matrix that takes a pair of amplitudes (x, y) to (Ax + By, Cx + Dy).</summary>
internal readonly record struct Mixer(Complex A, Complex B, Complex C, Complex D)
{
    public static Mixer Identity { get; } = new(1, 0, 0, 1);

    public static Mixer Exchange { get; } = new(0, 1, 1, 0);

    public bool IsDiagonal => B == 0 && C == 0;

    /// <summary>Whether it only moves amplitudes and changes their phases.</summary>
    public bool IsMonomial => IsDiagonal || (A == 0 && D == 0);

    /// <summary>Equality, without the copies that the generated one makes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Is(in Mixer other) => A == other.A && B == other.B && C == other.C && D == other.D;

    /// <summary>The mixer behind a Jordan–Wigner string over the given number of particles.</summary>
    public Mixer Across(int particles) => (particles & 1) == 0 ? this : new(A, -B, -C, D);

    /// <summary>The product in which this mixer acts first.</summary>
    public Mixer Then(Mixer next) =>
        new((next.A * A) + (next.B * C), (next.A * B) + (next.B * D), (next.C * A) + (next.D * C), (next.C * B) + (next.D * D));

    public Mixer Adjoint() => new(Complex.Conjugate(A), Complex.Conjugate(C), Complex.Conjugate(B), Complex.Conjugate(D));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Apply(ref Complex x, ref Complex y) => (x, y) = ((A * x) + (B * y), (C * x) + (D * y));
}
