namespace QlgGates.Hamiltonians;

/// <summary>⟨H⟩ after a circuit, and its derivatives. It is immutable, so threads may share it.</summary>
public sealed class EnergyGradient
{
    internal EnergyGradient(double energy, double[] angles, double[] secondAngles) =>
        (Energy, ByAngle, BySecondAngle) = (energy, angles.AsReadOnly(), secondAngles.AsReadOnly());

    /// <summary>⟨ψ|H|ψ⟩ after the circuit.</summary>
    public double Energy { get; }

    /// <summary>For each of the circuit's gates, the derivative by its angle θ, or 0 if it has none.</summary>
    /// <remarks>
    /// That is the argument <c>theta</c>, a rotation's angle, the θ of z = iθ, or for <c>Collide</c> the θ of ε = sin θ. An
    /// inverse has the angle of the gate that it undoes. SWAPs and gates from a matrix have none. An angle that several gates
    /// share has the sum of their derivatives.
    /// </remarks>
    public IReadOnlyList<double> ByAngle { get; }

    /// <summary>For each gate, the derivative by the φ of <c>Givens</c> or <c>FSim</c>, or else 0.</summary>
    public IReadOnlyList<double> BySecondAngle { get; }
}
