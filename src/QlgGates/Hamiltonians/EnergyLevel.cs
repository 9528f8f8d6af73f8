namespace QlgGates.Hamiltonians;

/// <summary>A level of a Hamiltonian. It is immutable, so threads may share it.</summary>
/// <param name="Energy">⟨H⟩ in the normalised state that was found.</param>
/// <param name="Residual">
/// ‖Hψ − Eψ‖. An eigenvalue lies within it of the energy, and within about its square over the gap to the next level.
/// </param>
public sealed record EnergyLevel(double Energy, double Residual);
