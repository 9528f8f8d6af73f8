namespace QlgGates.Hamiltonians;

/// <summary>Where the search for a level stands. It is immutable, so threads may share it.</summary>
/// <param name="Level">The level being sought, counted from 0.</param>
/// <param name="Products">How often the Hamiltonian has been applied, for all levels together.</param>
/// <param name="Energy">The energy so far.</param>
/// <param name="Residual">‖Hψ − Eψ‖ so far.</param>
public sealed record SolverProgress(int Level, int Products, double Energy, double Residual);
