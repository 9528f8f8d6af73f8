namespace QlgGates.Circuits;

/// <summary>
/// A rotation of the Bloch sphere, exp(−iθ n·σ/2), as in Appendix A of Yepez's paper. <see cref="Gate.Rotate"/> makes it a gate.
/// </summary>
/// <remarks>It is immutable, so threads may share it.</remarks>
public sealed class Rotation
{
    /// <summary>The right-handed rotation by an angle about an axis, which may have any length but 0.</summary>
    public Rotation(BlochVector axis, double angle) =>
        (Axis, Angle) = (axis.Times(1 / Guard.Positive(axis.Length, "The axis's length")), Guard.Finite(angle));

    /// <summary>The unit vector n.</summary>
    public BlochVector Axis { get; }

    /// <summary>θ, in radians.</summary>
    public double Angle { get; }

    /// <summary>
    /// The single rotation that equals this one followed by <paramref name="next"/>, sign of the matrix included.
    /// </summary>
    public Rotation Then(Rotation next)
    {
        ArgumentNullException.ThrowIfNull(next);
        (double sin1, double cos1) = Math.SinCos(Angle / 2);
        (double sin2, double cos2) = Math.SinCos(next.Angle / 2);
        double cos = (cos1 * cos2) - (sin1 * sin2 * Axis.Dot(next.Axis));
        BlochVector sin = Axis.Times(sin1 * cos2)
            .Plus(next.Axis.Times(cos1 * sin2))
            .Plus(next.Axis.Cross(Axis).Times(sin1 * sin2));
        return new Rotation(sin.Length > 1e-300 ? sin : Axis, 2 * Math.Atan2(sin.Length, cos));
    }

    /// <summary>The rotated vector, by Rodrigues' formula.</summary>
    public BlochVector Apply(BlochVector vector)
    {
        (double sin, double cos) = Math.SinCos(Angle);
        return vector.Times(cos).Plus(Axis.Cross(vector).Times(sin)).Plus(Axis.Times((1 - cos) * Axis.Dot(vector)));
    }
}
