using System.Runtime.CompilerServices;

namespace QlgGates;

/// <summary>Points on the unit circle, and the squared modulus that <see cref="Complex"/> lacks.</summary>
internal static class Phase
{
    /// <summary>
    /// e^(i·angle), exact at quarter turns. A SWAP built as e^(iπH) then has true zeros, which the planner and the
    /// sparse backend rely on.
    /// </summary>
    public static Complex Of(double angle)
    {
        if (angle == 0)
        {
            return 1;
        }

        double quarters = angle / (Math.PI / 2),
            whole = Math.Round(quarters);
        if (Math.Abs(whole) <= 8 && Math.Abs(quarters - whole) <= 2.3e-16 * Math.Abs(whole))
        {
            return ((int)whole & 3) switch
            {
                0 => new(1, 0),
                1 => new(0, 1),
                2 => new(-1, 0),
                _ => new(0, -1),
            };
        }

        (double sin, double cos) = Math.SinCos(angle);
        return new Complex(cos, sin);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Squared(this Complex value) => (value.Real * value.Real) + (value.Imaginary * value.Imaginary);
}
