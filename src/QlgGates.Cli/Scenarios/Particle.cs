using System.Numerics;
using QlgGates.Dirac;

namespace QlgGates.Cli.Scenarios;

/// <summary>
/// One <c>[[particle]]</c> table. Its orbital is built only when asked for, so that a run too large is refused at once.
/// </summary>
/// <param name="Source">The table.</param>
/// <param name="Orbital">Builds the one-body state.</param>
/// <param name="Support">At most how many modes it is spread over.</param>
/// <param name="Mode">Its mode, if it is given by site and spin.</param>
internal sealed record Particle(Node Source, Func<Complex[]> Orbital, int Support, int? Mode = null)
{
    /// <summary>With less probability than this, what is left of an orbital may be no more than its rounding errors.</summary>
    private const double LeastLeft = 1e-20;

    private static readonly string[] Keys =
    [
        "site",
        "spin",
        "center",
        "width",
        "momentum",
        "wave_number",
        "well_level",
        "from",
        "to",
        "oscillator_level",
        "length",
        "orbital",
        "sublattice",
    ];

    /// <summary>0 if it is known to lie on even sites alone, and 1 if on odd sites alone. Always null on an odd ring.</summary>
    public int? Sublattice { get; private init; }

    /// <summary>
    /// Reads a particle, whose kind follows from its keys. Eigenstates take their defaults from the mass's profile.
    /// </summary>
    public static Particle Read(Node table, DiracLattice lattice, Profile? mass)
    {
        Particle particle = OfItsKind(table.Only(Keys), lattice, mass);
        return table["sublattice"] is { } sublattice ? particle.On(sublattice, lattice) : particle;
    }

    private static Particle OfItsKind(Node table, DiracLattice lattice, Profile? mass)
    {
        bool Has(string key) => table[key] is not null;
        return Has("site") || (Has("spin") && !Has("center")) ? Point(Kind(table, "in one mode", "site", "spin"), lattice)
            : Has("wave_number") ? PlaneWave(Kind(table, "as a plane wave", "wave_number"), lattice)
            : Has("well_level") ? InWell(Kind(table, "in a well", "well_level", "from", "to"), lattice, mass)
            : Has("oscillator_level")
                ? InOscillator(Kind(table, "in an oscillator", "oscillator_level", "center", "length"), lattice, mass)
            : Has("orbital") ? Listed(Kind(table, "given as a list", "orbital"), lattice)
            : Has("center") || Has("width") || Has("momentum")
                ? Packet(Kind(table, "as a packet", "center", "width", "momentum", "spin"), lattice)
            : throw table.Error(
                "a particle needs one of the keys site, center, wave_number, well_level, oscillator_level and orbital."
            );
    }

    private static Node Kind(Node table, string kind, params string[] keys) =>
        table.Table!.Values.FirstOrDefault(entry => entry.Key != "sublattice" && !keys.Contains(entry.Key)) is { } stray
            ? throw stray.Error($"'{stray.Key}' does not belong to a particle {kind}, which takes {string.Join(", ", keys)}.")
            : table;

    private static Particle Point(Node table, DiracLattice lattice)
    {
        (int site, Spin spin) = (table.Required("site").Count(0, lattice.Sites - 1), SpinOf(table.Required("spin")));
        return new Particle(table, () => lattice.Point(site, spin), 1, lattice.Mode(site, spin))
        {
            Sublattice = lattice.Sites % 2 == 0 ? site % 2 : null,
        };
    }

    private static Particle Packet(Node table, DiracLattice lattice)
    {
        (double center, double width, double momentum) = (
            Position(table.Required("center"), lattice),
            Positive(table.Required("width")),
            table["momentum"]?.Number() ?? 0
        );
        Spin? spin = table["spin"] is { } given ? SpinOf(given) : null;
        return new Particle(
            table,
            () => spin is { } only ? lattice.Packet(center, width, momentum, only) : lattice.Packet(center, width, momentum),
            lattice.Modes
        );
    }

    private static Particle PlaneWave(Node table, DiracLattice lattice)
    {
        int waveNumber = table.Required("wave_number").Count(-lattice.Sites, lattice.Sites);
        return new Particle(table, () => lattice.PlaneWave(waveNumber), lattice.Modes);
    }

    private static Particle InWell(Node table, DiracLattice lattice, Profile? mass)
    {
        Node Bound(string key) =>
            table[key]
            ?? (mass?.Name == "well" ? mass.Table[key] : null)
            ?? throw table.Error($"a well's eigenstate needs '{key}', unless the mass has the profile \"well\".");
        int first = Bound("from").Count(0, lattice.Sites - 1),
            last = Bound("to").Count(first, lattice.Sites - 1),
            level = table.Required("well_level").Count(0, last - first + 1);
        return new Particle(table, () => lattice.WellState(first, last, level), 2 * (last - first + 2));
    }

    private static Particle InOscillator(Node table, DiracLattice lattice, Profile? mass)
    {
        Profile Harmonic(string key) =>
            mass?.Name == "harmonic"
                ? mass
                : throw table.Error($"an oscillator's eigenstate needs '{key}', unless the mass has the profile \"harmonic\".");
        double center = table["center"] is { } given ? Position(given, lattice) : Harmonic("center").Center;
        double length = table["length"] is { } chosen
            ? Positive(chosen)
            : table.Blame(() =>
                Oscillator.Length(Harmonic("length").Base, Harmonic("length").Table.Required("curvature").Number())
            );
        int level = table.Required("oscillator_level").Count(0, 500);
        return new Particle(table, () => lattice.OscillatorState(center, length, level), lattice.Modes);
    }

    private static Particle Listed(Node table, DiracLattice lattice)
    {
        Complex[] values = [.. table.Required("orbital").ListOf(lattice.Modes, "mode").Select(entry => entry.Complex())];
        return new Particle(
            table,
            () => lattice.Orbital(site => (values[2 * site], values[(2 * site) + 1])),
            values.Count(value => value != 0)
        );
    }

    private static Spin SpinOf(Node node) => node.OneOf("up", "down") == "up" ? Spin.Up : Spin.Down;

    private static double Position(Node node, DiracLattice lattice) =>
        node.Number() is >= 0 and var value && value < lattice.Sites
            ? value
            : throw node.MustBe($"on the lattice: at least 0 and below {lattice.Sites}");

    private static double Positive(Node node) => node.Number() is > 0 and var value ? value : throw node.MustBe("above 0");

    /// <summary>This particle with its orbital set to zero on the other sublattice, and normalised.</summary>
    private Particle On(Node sublattice, DiracLattice lattice)
    {
        string name = sublattice.OneOf("even", "odd");
        int parity = name == "even" ? 0 : 1;
        InputException Refusal(string cause) => sublattice.Error($"sublattice \"{name}\" {cause}.");
        Complex[] Restricted()
        {
            Complex[] whole = Orbital();
            (Complex Up, Complex Down) At(int site) => site % 2 == parity ? (whole[2 * site], whole[(2 * site) + 1]) : default;
            double left = whole.Where((_, mode) => mode / 2 % 2 == parity).Sum(value => value.Magnitude * value.Magnitude);
            return left >= LeastLeft
                ? lattice.Orbital(At)
                : throw Refusal($"leaves nothing of this particle, whose probability on {name} sites is {left:G3}");
        }

        return lattice.Sites % 2 != 0 ? throw Refusal($"needs an even number of sites, but the ring has {lattice.Sites}")
            : Sublattice == 1 - parity ? throw Refusal($"leaves nothing of a particle at site {Mode / 2}")
            : this with { Orbital = Restricted, Support = Math.Min(Support, lattice.Sites), Sublattice = parity };
    }
}
