namespace QlgGates.Dirac;

/// <summary>The paper's harmonic oscillator, in which the potential is part of the mass: m(z) = m + κz²/2.</summary>
/// <remarks>Any number of threads may call it at once.</remarks>
public static class Oscillator
{
    /// <summary>The length (mκ)^(−1/4) on which the eigenstates vary.</summary>
    public static double Length(double mass, double curvature) =>
        Math.Pow(Guard.Positive(mass) * Guard.Positive(curvature), -0.25);

    /// <summary>The normalised Hermite function H_n(x) e^(−x²/2) / √(2ⁿ n! √π), for n up to 500.</summary>
    public static double Hermite(int level, double x)
    {
        // Beyond that level, the Gaussian would underflow where the function is still large.
        Guard.Between(level, 0, 500);
        (double previous, double current) = (0, Math.Exp(-Guard.Finite(x) * x / 2) / Math.Pow(Math.PI, 0.25));
        for (int n = 1; n <= level; n++)
        {
            (previous, current) = (current, (Math.Sqrt(2.0 / n) * x * current) - (Math.Sqrt((n - 1.0) / n) * previous));
        }

        return current;
    }

    /// <summary>
    /// The Lorentz factor γ(z) = √(|k(z)|² + m(z)²)/m(z) as the paper prints it. It does not keep the ground state
    /// stationary, as the paper says it does; γ = 1 does.
    /// </summary>
    public static double PrintedGamma(double mass, double curvature, double z)
    {
        double b = 0.5 / Math.Pow(Length(mass, curvature), 2),
            local = mass + (curvature * Guard.Finite(z) * z / 2);
        Complex k = 2 * b * Complex.Sqrt((-2 * z * z) + Complex.Sqrt((4 * Math.Pow(z, 4)) - Math.Pow(local * z / b, 2)));
        return double.Hypot(k.Magnitude, local) / local;
    }
}
