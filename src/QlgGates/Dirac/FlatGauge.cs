namespace QlgGates.Dirac;

/// <summary>A gauge in which the vector potential is the same on every link of an axis.</summary>
/// <param name="Links">A for each axis.</param>
/// <param name="Phases">
/// What each site's amplitudes gain on the way into the lattice's own gauge, or null if this is that.
/// </param>
internal sealed record FlatGauge(double[] Links, Complex[]? Phases)
{
    /// <summary>Takes an orbital from the lattice's gauge into this one.</summary>
    public void Enter(Complex[] orbital) => Turn(orbital, sign: -1);

    /// <summary>Takes it back.</summary>
    public void Leave(Complex[] orbital) => Turn(orbital, sign: 1);

    private void Turn(Complex[] orbital, int sign)
    {
        if (Phases is not null)
        {
            for (int mode = 0, shift = int.Log2(orbital.Length / Phases.Length); mode < orbital.Length; mode++)
            {
                orbital[mode] *= new Complex(Phases[mode >> shift].Real, sign * Phases[mode >> shift].Imaginary);
            }
        }
    }
}
