namespace QlgGates.Dirac;

/// <summary>Closed forms for uniform electric and magnetic fields.</summary>
/// <remarks>Any number of threads may call it at once.</remarks>
public static class StrongFields
{
    /// <summary>
    /// (E/π) |cos m|^(2π/E): the pairs that a ring's free sea gains a site and step under A = −Et, while Et &lt; π.
    /// </summary>
    public static double PairRate(double mass, double field) =>
        Guard.Positive(field) / Math.PI * Math.Pow(Math.Abs(Math.Cos(Guard.Finite(mass))), Math.Tau / field);

    /// <summary>
    /// (E/2π) e^(−πm²/E): Schwinger's rate in the continuum of one dimension. A ring has it once for each sublattice.
    /// </summary>
    public static double SchwingerRate(double mass, double field) =>
        Guard.Positive(field) / Math.Tau * Math.Exp(-Math.PI * Guard.Finite(mass) * mass / field);

    /// <summary>
    /// The energy of a Landau level in the continuum of a plane: ±√(m² + 2|n|B) with the sign of n, and −m for n = 0.
    /// </summary>
    /// <param name="mass">m.</param>
    /// <param name="field">B = ∂A_y/∂x − ∂A_x/∂y, which must be above 0.</param>
    /// <param name="level">n, of either sign.</param>
    public static double LandauLevel(double mass, double field, int level) =>
        Math.Sqrt((Guard.Finite(mass) * mass) + (2 * Math.Abs((double)level) * Guard.Positive(field))) is var size && level == 0
            ? -mass
            : Math.Sign(level) * size;
}
