namespace QlgGates.Dirac;

/// <summary>
/// What a state holds beyond the vacuum of some <see cref="Bands"/>. It never changes, so threads may share it.
/// </summary>
/// <remarks>Momenta 2πn/L are ordered as in <see cref="DiracTorus.MomentumDistribution"/>.</remarks>
public sealed class PairContent
{
    internal PairContent(
        double[] particles,
        double[] antiparticles,
        double[] charge,
        double[] particleMomenta,
        double[] antiparticleMomenta
    )
    {
        (ParticleDensity, AntiparticleDensity, ChargeDensity) = (particles, antiparticles, charge);
        (ParticleMomenta, AntiparticleMomenta) = (particleMomenta, antiparticleMomenta);
        (Particles, Antiparticles) = (particles.Sum(), antiparticles.Sum());
    }

    /// <summary>The occupation of the positive band.</summary>
    public double Particles { get; }

    /// <summary>The number of empty states in the negative band.</summary>
    public double Antiparticles { get; }

    /// <summary>The density of the positive band's part of the state, at each site.</summary>
    public IReadOnlyList<double> ParticleDensity { get; }

    /// <summary>The density that the negative band lacks, at each site.</summary>
    public IReadOnlyList<double> AntiparticleDensity { get; }

    /// <summary>ψ†ψ less the vacuum's, at each site. It includes the interference of the two bands, which sums to 0.</summary>
    public IReadOnlyList<double> ChargeDensity { get; }

    /// <summary>The particles at each momentum.</summary>
    public IReadOnlyList<double> ParticleMomenta { get; }

    /// <summary>The antiparticles at each momentum. One of momentum k is an empty state of momentum −k.</summary>
    public IReadOnlyList<double> AntiparticleMomenta { get; }
}
