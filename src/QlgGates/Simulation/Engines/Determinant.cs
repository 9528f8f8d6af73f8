namespace QlgGates.Simulation.Engines;

/// <summary>The state Factor · a†(first) a†(second) … |0⟩.</summary>
/// <param name="Orbitals">[orbital, mode].</param>
/// <param name="Factor">The number in front.</param>
internal sealed record Determinant(Complex[,] Orbitals, Complex Factor)
{
    public int Particles => Orbitals.GetLength(0);
}
