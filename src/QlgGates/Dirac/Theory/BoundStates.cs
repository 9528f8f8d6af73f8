using MathNet.Numerics;

namespace QlgGates.Dirac;

/// <summary>
/// Closed forms for fermions that the interaction binds, on a uniform lattice with ξ = 0. A step's eigenvalue is e^(−iω).
/// </summary>
/// <remarks>Any number of threads may call it at once.</remarks>
public static class BoundStates
{
    /// <summary>
    /// The ω of bound pairs, ascending from −π to π: the roots λ of (g−ε²) λ² − 2g (1−ε²) cos K · λ + g (1−ε²g) = 0,
    /// with g = e^(iχ), for which sin ω · sin(χ+ω) &lt; 0.
    /// </summary>
    public static double[] Pair(double epsilon, double chi, double totalMomentum)
    {
        (Complex g, double straight) = (Phase.Of(Guard.Finite(chi)), Math.Pow(Dispersion.Stay(epsilon), 2));
        double turning = epsilon * epsilon;
        Complex a = g - turning,
            halfB = g * straight * Math.Cos(Guard.Finite(totalMomentum));
        Complex root = ((halfB * halfB) - (a * g * (1 - (turning * g)))).SquareRoot();
        return
        [
            .. ((Complex[])[halfB + root, halfB - root])
                .Select(sum => -(sum / a).Phase)
                .Where(omega => Math.Sin(omega) * Math.Sin(chi + omega) < -1e-15)
                .Order(),
        ];
    }

    /// <summary>
    /// The four ω, ascending from −π to π, that solve the equation of a bound cluster of 2 or 3 particles:
    /// cos(2ω + x − nπ) = s − (1−s) cos 2K. docs/model.md defines x and s.
    /// The equation cannot tell K from K + π, so only two of the roots belong to K.
    /// </summary>
    public static double[] Cluster(int particles, double epsilon, double chi, double totalMomentum)
    {
        int n = Guard.Between(particles, 2, 3);
        double straight = Guard.Positive(Math.Pow(Dispersion.Stay(epsilon), 2), "1 − ε²"),
            turning = epsilon * epsilon;
        double sinh2 = (turning - Math.Pow(Math.Cos(Guard.Finite(chi) / 2), 2)) / straight;

        // sinh nη / sinh η and tanh η / tanh nη as polynomials in sinh²η, which holds for imaginary η too.
        double growth2 = n == 2 ? 4 * (1 + sinh2) : Math.Pow(3 + (4 * sinh2), 2);
        double tangents = n == 2 ? (1 + (2 * sinh2)) / (2 + (2 * sinh2)) : (1 + (4 * sinh2)) / (3 + (4 * sinh2));
        double x = (n * chi) - (2 * Math.Atan(Math.Tan(chi / 2) * tangents)),
            s = turning * growth2 / ((turning * growth2) + straight);
        double angle = Math.Acos(Math.Clamp(s - ((1 - s) * Math.Cos(2 * Guard.Finite(totalMomentum))), -1, 1));
        return double.IsNaN(angle + x)
            ? []
            :
            [
                .. from sign in (int[])[-1, 1]
                from half in (int[])[0, 1]
                let omega = Math.IEEERemainder((((sign * angle) - x + (n * Math.PI)) / 2) + (half * Math.PI), Math.Tau)
                orderby omega
                select omega,
            ];
    }
}
