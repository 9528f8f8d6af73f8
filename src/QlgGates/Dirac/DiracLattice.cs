using System.Collections.Concurrent;
using QlgGates.Circuits;
using QlgGates.Simulation;

namespace QlgGates.Dirac;

/// <summary>
/// Yepez's quantum lattice gas for Dirac particles on a ring (arXiv:1307.3595), as circuits that are the same for any
/// number of particles. Units are ħ = c = 1, with lattice spacing and time step 1.
/// </summary>
/// <remarks>A lattice is immutable, so threads may share it.</remarks>
public sealed partial class DiracLattice
{
    private readonly double[] _mass;
    private readonly double[] _gamma;
    private readonly double[] _potential;

    /// <summary>A lattice. Mass, Lorentz factor and potential may each be a number or one value a site.</summary>
    /// <param name="sites">L, the number of sites.</param>
    /// <param name="mass">m. A site with m = π/2 and γ = 1 is a perfect mirror.</param>
    /// <param name="gamma">The Lorentz factor γ ≥ 1. The default is 1.</param>
    /// <param name="potential">V: each particle at a site gains e^(−iV) in the collision. The default is 0.</param>
    /// <param name="interaction">The phase of a doubly occupied site.</param>
    /// <param name="statistics">Which SWAP streams the particles.</param>
    public DiracLattice(
        int sites,
        SiteField mass,
        SiteField? gamma = null,
        SiteField? potential = null,
        Interaction interaction = default,
        Statistics statistics = Statistics.Fermion
    )
    {
        ArgumentNullException.ThrowIfNull(mass);
        Sites = Guard.Between(sites, 1, int.MaxValue / 4);
        _mass = mass.On(sites, nameof(mass));
        _gamma = (gamma ?? 1).On(sites, nameof(gamma));
        _potential = (potential ?? 0).On(sites, nameof(potential));
        (Mass, Gamma, Potential) = (_mass.AsReadOnly(), _gamma.AsReadOnly(), _potential.AsReadOnly());
        (Interaction, Statistics) = (interaction, Guard.Defined(statistics));
        for (int site = 0; site < sites; site++)
        {
            if (_gamma[site] < 1)
            {
                throw Guard.OutOfRange(nameof(gamma), $"gamma must be at least 1, but is {_gamma[site]} at site {site}.");
            }

            Guard.Finite(_gamma[site] * _mass[site], "mass times gamma");
            Guard.Finite(Xi(site), "mass times gamma");
            Guard.Finite((2 * _potential[site]) - (interaction.Chi ?? 0), "twice the potential");
        }
    }

    /// <summary>L, the number of sites.</summary>
    public int Sites { get; }

    /// <summary>2L, the width of the circuits.</summary>
    public int Modes => 2 * Sites;

    /// <summary>m at each site.</summary>
    public IReadOnlyList<double> Mass { get; }

    /// <summary>γ at each site.</summary>
    public IReadOnlyList<double> Gamma { get; }

    /// <summary>V at each site.</summary>
    public IReadOnlyList<double> Potential { get; }

    /// <summary>The phase of a doubly occupied site.</summary>
    public Interaction Interaction { get; }

    /// <summary>Which SWAP streams the particles.</summary>
    public Statistics Statistics { get; }

    /// <summary>The modes of the even sites, and those of the odd sites. A step takes each group onto the other.</summary>
    /// <remarks>N particles on one sublattice take C(L, N) amplitudes, about 2^N times fewer than a plain sector.</remarks>
    /// <exception cref="ArgumentException">The ring has an odd number of sites, so a step mixes the two.</exception>
    public ModeGroups Sublattices =>
        field ??=
            Sites % 2 == 0
                ? new ModeGroups([
                    .. Enumerable
                        .Range(0, 2)
                        .Select(parity => Enumerable.Range(0, Modes).Where(mode => mode / 2 % 2 == parity).ToArray()),
                ])
                : throw Guard.Invalid(
                    "sites",
                    $"Only a ring of an even number of sites has sublattices, but this one has {Sites}."
                );

    /// <summary>The mode of a spin at a site: 2l for ↑ and 2l + 1 for ↓.</summary>
    public int Mode(int site, Spin spin) => (2 * Site(site)) + (int)Guard.Defined(spin);

    /// <summary>ε = sin(γm)/γ, the amplitude to turn round at a site.</summary>
    public double Epsilon(int site) => Phase.Of(_gamma[Site(site)] * _mass[site]).Imaginary / _gamma[site];

    /// <summary>ξ = m √(γ²−1), the phase of a turn at a site.</summary>
    public double Xi(int site) => _mass[Site(site)] * Math.Sqrt((_gamma[site] - 1) * (_gamma[site] + 1));

    /// <summary>C: one collide gate on (↑, ↓) at each site.</summary>
    public Circuit Collide()
    {
        // Equal sites share a gate, which is made only if someone reads it.
        var gates = new ConcurrentDictionary<(double Epsilon, double Xi, double Potential), Gate>();
        var series = new GateSeries(site => gates.GetOrAdd(FieldsAt(site), CollideGate), site => CollideMatrix(FieldsAt(site)));
        bool uniform = ((double[][])[_mass, _gamma, _potential]).All(values => !values.ContainsAnyExcept(values[0]));
        return new Circuit(Modes).Add(new GateRun(new PlacedGate(series.GateAt(0), 0, 1), Sites, 2, uniform ? null : series));
    }

    /// <summary>S₀: the L − 1 SWAPs that move every ↑ one site to the right, round the ring.</summary>
    public Circuit StreamUp() => Stream(Math.Max(0, Modes - 4), stride: -2);

    /// <summary>S₁ᵀ: the L − 1 SWAPs that move every ↓ one site to the left, round the ring.</summary>
    public Circuit StreamDown() => Stream(1, stride: 2);

    /// <summary>One time step, S₁ᵀ S₀ C, of 3L − 2 gates. Each call builds a new circuit, so keep it for reuse.</summary>
    public Circuit Step() => Collide().Add(StreamUp()).Add(StreamDown());

    private Circuit Stream(int firstMode, int stride)
    {
        Gate swap = Statistics == Statistics.Fermion ? Gate.Swap(xi: 0, delta: 1) : Gate.Swap(xi: 0, delta: 0).OnQubits();
        return new Circuit(Modes).AddEach(swap, [firstMode, firstMode + 2], Sites - 1, stride);
    }

    private (double Epsilon, double Xi, double Potential) FieldsAt(int site) => (Epsilon(site), Xi(site), _potential[site]);

    private Gate CollideGate((double Epsilon, double Xi, double Potential) site) =>
        Chi(site.Epsilon, site.Potential) is { } chi
            ? Gate.Collide(site.Epsilon, site.Xi, chi, site.Potential)
            : Gate.Collide(site.Epsilon, site.Xi);

    private ConservingMatrix CollideMatrix((double Epsilon, double Xi, double Potential) site) =>
        Chi(site.Epsilon, site.Potential) is { } chi
            ? Gate.CollideMatrix(site.Epsilon, site.Xi, chi, site.Potential)
            : Gate.CollideMatrix(site.Epsilon, site.Xi);

    /// <summary>χ, or null where the paper's own gate serves.</summary>
    private double? Chi(double epsilon, double potential) => Interaction.Chi ?? (potential == 0 ? null : -Math.Asin(epsilon));

    private int Site(int site) => Guard.Between(site, 0, Sites - 1);
}
