using MathNet.Numerics.LinearAlgebra;

namespace QlgGates.Dirac;

/// <summary>Closed forms for one particle of momentum k on a uniform lattice with turning amplitude ε.</summary>
/// <remarks>Any number of threads may call it at once.</remarks>
public static class Dispersion
{
    /// <summary>ω from 0 to π, with cos ω = √(1−ε²) cos k. One step has the eigenvalues e^(∓iω).</summary>
    public static double Frequency(double epsilon, double momentum) =>
        Math.Atan2(GridEnergy(epsilon, momentum), Stay(epsilon) * Math.Cos(momentum));

    /// <summary>
    /// The ω from 0 to π in one, two or three dimensions, ascending. There are two in three dimensions, and one otherwise.
    /// </summary>
    /// <remarks>
    /// In two dimensions cos ω = √(1−ε²) cos k_x cos k_y − ε sin k_x sin k_y. In three, with c and s the products of the three
    /// cosines and sines, cos ω = √(1−ε²) c ± √(s² + ε² u), where u is the sum over the axes of that axis's cosine
    /// squared times the other two sines squared.
    /// </remarks>
    public static double[] Frequencies(double epsilon, params IReadOnlyList<double> momentum)
    {
        ArgumentNullException.ThrowIfNull(momentum);
        int axes = Guard.Between(momentum.Count, 1, 3, "The number of the momentum's components");
        double[] c = [.. momentum.Select(k => Math.Cos(Guard.Finite(k, nameof(momentum)))), 1, 1],
            s = [.. momentum.Select(Math.Sin), 0, 0];
        double mean = Stay(epsilon) * c[0] * c[1] * c[2],
            mixed = Math.Pow(c[0] * s[1] * s[2], 2) + Math.Pow(s[0] * c[1] * s[2], 2) + Math.Pow(s[0] * s[1] * c[2], 2),
            split = Math.Sqrt(Math.Pow(s[0] * s[1] * s[2], 2) + (epsilon * epsilon * mixed));
        double Angle(double cosine) => Math.Acos(Math.Clamp(cosine, -1, 1));
        return axes switch
        {
            1 => [Frequency(epsilon, momentum[0])],
            2 => [Angle(mean - (epsilon * s[0] * s[1]))],
            _ => [Angle(mean + split), Angle(mean - split)],
        };
    }

    /// <summary>dω/dk, in sites a step. It is 0 where the bands of a massless particle touch.</summary>
    public static double GroupVelocity(double epsilon, double momentum) =>
        GridEnergy(epsilon, momentum) is > 0 and var energy ? Stay(epsilon) * Math.Sin(momentum) / energy : 0;

    /// <summary>sin k: the paper's modified de Broglie relation, in place of p = k.</summary>
    public static double GridMomentum(double momentum) => Math.Sin(Guard.Finite(momentum));

    /// <summary>ε cos k: the paper's mass on the grid.</summary>
    public static double GridMass(double epsilon, double momentum) =>
        Guard.Between(epsilon, -1, 1) * Math.Cos(Guard.Finite(momentum));

    /// <summary>E = sin ω, for which E² = (grid momentum)² + (grid mass)² holds exactly.</summary>
    public static double GridEnergy(double epsilon, double momentum) =>
        double.Hypot(GridMomentum(momentum), GridMass(epsilon, momentum));

    /// <summary>
    /// exp(−i asin(E) (p σ_z + ε σ_x)/E) with p = √(1−ε²) sin k, on (↑, ↓). With ξ = k this is stream × collide,
    /// with no splitting error. It needs cos k ≥ 0.
    /// </summary>
    public static Matrix<Complex> ExactSplit(double epsilon, double momentum)
    {
        double p = Stay(epsilon) * GridMomentum(momentum),
            cos = Stay(epsilon) * Math.Cos(momentum);
        return Math.Cos(momentum) >= 0
            ? Matrix<Complex>.Build.DenseOfRowArrays(
                [new Complex(cos, -p), new Complex(0, -epsilon)],
                [new Complex(0, -epsilon), new Complex(cos, p)]
            )
            : throw Guard.OutOfRange(nameof(momentum), $"The exact split needs cos k ≥ 0, but k is {momentum}.");
    }

    /// <summary>√(1−ε²), the amplitude to go straight on.</summary>
    internal static double Stay(double epsilon) => Math.Sqrt((1 - Guard.Between(epsilon, -1, 1)) * (1 + epsilon));
}
