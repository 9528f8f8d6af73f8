namespace QlgGates.Circuits;

/// <summary>A point of the Bloch ball, (⟨X⟩, ⟨Y⟩, ⟨Z⟩), or a direction in it. The empty state |0⟩ is (0, 0, 1).</summary>
/// <remarks>It is immutable, so threads may share it.</remarks>
/// <param name="X">⟨X⟩.</param>
/// <param name="Y">⟨Y⟩.</param>
/// <param name="Z">⟨Z⟩.</param>
public readonly record struct BlochVector(double X, double Y, double Z)
{
    /// <summary>1 for a pure state, and less for a qubit entangled with others.</summary>
    public double Length => double.Hypot(double.Hypot(X, Y), Z);

    /// <summary>The pure state cos(θ/2) |0⟩ + e^(iφ) sin(θ/2) |1⟩.</summary>
    public static BlochVector FromAngles(double theta, double phi)
    {
        Complex polar = Phase.Of(Guard.Finite(theta)),
            around = Phase.Of(Guard.Finite(phi));
        return new BlochVector(polar.Imaginary * around.Real, polar.Imaginary * around.Imaginary, polar.Real);
    }

    /// <summary>
    /// The pure state <paramref name="empty"/> |0⟩ + <paramref name="occupied"/> |1⟩, which need not be normalised.
    /// </summary>
    public static BlochVector FromAmplitudes(Complex empty, Complex occupied)
    {
        double weight = Guard.Positive(Guard.Finite(empty).Squared() + Guard.Finite(occupied).Squared(), "The squared norm");
        Complex coherence = 2 * Complex.Conjugate(empty) * occupied / weight;
        return new BlochVector(coherence.Real, coherence.Imaginary, (empty.Squared() - occupied.Squared()) / weight);
    }

    internal double Dot(BlochVector other) => (X * other.X) + (Y * other.Y) + (Z * other.Z);

    internal BlochVector Cross(BlochVector other) =>
        new((Y * other.Z) - (Z * other.Y), (Z * other.X) - (X * other.Z), (X * other.Y) - (Y * other.X));

    internal BlochVector Times(double scale) => new(scale * X, scale * Y, scale * Z);

    internal BlochVector Plus(BlochVector other) => new(X + other.X, Y + other.Y, Z + other.Z);
}
