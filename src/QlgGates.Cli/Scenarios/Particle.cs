using System.Numerics;
using QlgGates.Dirac;

namespace QlgGates.Cli.Scenarios;

/// <summary>
/// One <c>[[particle]]</c> or <c>[[hole]]</c> table. Its orbital is built only when asked for, so that a run too large is refused
/// at once.
/// </summary>
/// <param name="Source">The table.</param>
/// <param name="Orbital">Builds the one-body state.</param>
/// <param name="Support">At most how many modes it is spread over.</param>
/// <param name="Mode">Its mode, if it is given by site and spin.</param>
internal sealed record Particle(Node Source, Func<Complex[]> Orbital, int Support, int? Mode = null)
{
    /// <summary>With less probability than this, what is left of an orbital may be no more than its rounding errors.</summary>
    private const double LeastLeft = 1e-20;

    /// <summary>
    /// 0 if it is known to lie on even sites alone, and 1 if on odd sites alone. Always null but on an even ring.
    /// </summary>
    public int? Sublattice { get; init; }

    /// <summary>This particle with its orbital set to zero on the other sublattice, and normalised.</summary>
    public Particle On(Node sublattice, Torus torus)
    {
        string name = sublattice.OneOf("even", "odd");
        int parity = name == "even" ? 0 : 1;
        InputException Refusal(string cause) => sublattice.Error($"sublattice \"{name}\" {cause}.");
        Complex[] Restricted()
        {
            Complex[] part = [.. Orbital().Select((value, mode) => mode / 2 % 2 == parity ? value : 0)];
            double left = part.Sum(value => value.Magnitude * value.Magnitude);
            return left >= LeastLeft
                ? Array.ConvertAll(part, value => value / Math.Sqrt(left))
                : throw Refusal($"leaves nothing of this particle, whose probability on {name} sites is {left:G3}");
        }

        return torus.Dimensions > 1 ? throw Refusal($"needs one dimension, but the lattice has {torus} sites")
            : torus.Sites % 2 != 0 ? throw Refusal($"needs an even number of sites, but the ring has {torus.Sites}")
            : Sublattice == 1 - parity ? throw Refusal($"leaves nothing of a particle at site {Mode / 2}")
            : this with { Orbital = Restricted, Support = Math.Min(Support, torus.Sites), Sublattice = parity };
    }
}
