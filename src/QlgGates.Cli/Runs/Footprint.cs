using System.Numerics;
using QlgGates.Algebra;
using QlgGates.Cli.Commands;
using QlgGates.Cli.Scenarios;
using QlgGates.Dirac;
using QlgGates.Simulation;

namespace QlgGates.Cli.Runs;

/// <summary>What a run will need, worked out before anything is built, and the backend that <c>auto</c> comes to.</summary>
internal sealed class Footprint
{
    private const int AmplitudeBytes = 16;

    private readonly Scenario _scenario;
    private readonly bool _compare;

    /// <summary>The part of a state spread over MPI ranks that this machine holds.</summary>
    private readonly double _share;

    public Footprint(Scenario scenario, int steps, Backend wanted, bool compare, int ranks, int ranksOnThisMachine)
    {
        (_scenario, Steps, _compare, _share) = (scenario, steps, compare, (double)ranksOnThisMachine / ranks);
        bool Fits(Backend backend) => Bytes(backend, Sites, Particles) <= Available;
        Backend plain = wanted == Backend.Auto ? Forecast().AutoBackend(2 * Sites, Particles) : wanted;

        // Particles on both sublattices save less and run slower, so they take groups only where nothing else fits.
        OnSublattices =
            Particles > 1
            && scenario.SublatticeParticles is not null
            && (
                plain == Backend.Sector
                    ? scenario.IsOnOneSublattice || !Fits(Backend.Sector)
                    : wanted == Backend.Auto && plain == Backend.Sparse && OutgrowsTheSublattices
            );
        Backend = OnSublattices ? Backend.Sector : plain;

        // A scenario that can run without groups keeps the form of state file that it has there.
        SavedAs = OnSublattices && !scenario.NamesASublattice && (plain == Backend.Sparse || Fits(plain)) ? plain : null;

        double sector = Needed(Sites, Particles),
            slater = Bytes(Backend.Slater, Sites, Particles);
        Advice =
            wanted == Backend.Auto
            && Backend == Backend.Sector
            && sector > Math.Max(1e7, 4 * slater)
            && sector <= Available
            && IsFree
                ? $"these fermions are free, so --backend slater is cheaper: its state takes {Size(slater)} in place of {Size(sector)}."
                : null;
    }

    public int Steps { get; }

    public Backend Backend { get; }

    /// <summary>Whether only the block of the start's particle number on each sublattice is stored.</summary>
    public bool OnSublattices { get; }

    /// <summary>The backend whose form state.h5 takes, if not the register's own.</summary>
    public Backend? SavedAs { get; }

    /// <summary>A much cheaper backend than the one that <c>auto</c> keeps to, if there is one.</summary>
    public string? Advice { get; }

    private long Available { get; } = MachineMemory.AvailableBytes;

    private int Sites => _scenario.Lattice.Sites;

    private int Particles => _scenario.Particles.Length;

    private bool IsFree =>
        _scenario.Lattice.Statistics == Statistics.Fermion
        && (
            _scenario.Lattice.Interaction.Chi is { } chi
                ? chi == 0
                : Enumerable.Range(0, Sites).All(site => _scenario.Lattice.Epsilon(site) == 0)
        );

    /// <summary>
    /// Whether a sparse state may take more memory than the block, which must fit. Without mass it cannot spread.
    /// </summary>
    private bool OutgrowsTheSublattices =>
        BlockBytes(Sites, Particles) + OtherBytes(Sites, Particles)
            <= Math.Min(Available, Bytes(Backend.Sparse, Sites, Particles))
        && Enumerable.Range(0, Sites).Any(site => Math.Abs(_scenario.Lattice.Epsilon(site)) is not (0 or 1));

    /// <summary>
    /// Massless sites and mirrors keep a state from filling its light cone, so its size is not known beforehand.
    /// </summary>
    private bool MayBeConfined => Enumerable.Range(0, Sites).Any(site => Math.Abs(_scenario.Lattice.Epsilon(site)) is 0 or 1);

    /// <summary>The dimension in full while that is readable, and else rounded.</summary>
    public static string Describe(BigInteger dimension) =>
        dimension < 1_000_000_000_000_000 ? $"{dimension:N0}" : $"{dimension:0.00e0}";

    public static string[] SublatticeRow(Scenario scenario) =>
        ["Stored on sublattices", Describe(scenario.Lattice.Sublattices.Dimension(scenario.SublatticeParticles!))];

    public static string Size(double bytes) =>
        bytes < 1e9 ? $"{bytes / 1e6:0.##} MB"
        : bytes < 1e18 ? $"{bytes / 1e9:N1} GB"
        : double.IsFinite(bytes) ? $"{bytes:0.0e0} bytes"
        : "over 1e308 bytes";

    /// <summary>The largest count up to <paramref name="most"/> that fits, given that smaller ones do, or else 0.</summary>
    public static int Largest(int most, Func<int, bool> fits)
    {
        int low = 0;
        while (low < most)
        {
            int middle = most - ((most - low) / 2);
            (low, most) = fits(middle) ? (middle, most) : (low, middle - 1);
        }

        return low;
    }

    public OutputSize Output(RunOrder order)
    {
        // A dense state holds one particle number here. A small sparse or Slater state is written in sector order too, and a
        // sparse one stops before it outgrows the memory.
        double sector = StateBytes(Backend.Sector, Sites, Particles);
        double FileOf(double state) => Math.Min(Available, state) + (sector <= AmplitudeBytes << 22 ? sector : 0);
        double FileOn(Backend backend) =>
            backend is Backend.Sparse or Backend.Slater ? FileOf(StateBytes(backend, Sites, Particles)) : sector;
        double own = order.OnSublattices ? FileOf(BlockBytes(Sites, Particles)) : FileOn(Backend);
        return new OutputSize(
            _scenario,
            order,
            order is { SaveState: true, SavedAs: { } form } ? Math.Max(own, FileOn(form)) : own
        );
    }

    public IEnumerable<string[]> Rows(RunOrder order, long? disk)
    {
        yield return ["Backend", Options.NameOf(Backend)];
        yield return ["Dimension", Describe(SectorBasis.Dimension(2 * Sites, Particles))];
        if (OnSublattices)
        {
            yield return SublatticeRow(_scenario);
        }

        yield return ["Memory needed", (Backend == Backend.Sparse ? "up to " : "") + Size(Needed(Sites, Particles))];
        yield return ["Memory available", Size(Available)];
        yield return ["Recorded steps", $"{new Timeline(Steps, _scenario.RecordEvery).Records:N0}"];
        yield return ["Output size", "up to " + Size(Output(order).Bytes)];
        yield return ["Disk available", disk is { } free ? Size(free) : "unknown"];
    }

    public void RequireRoom()
    {
        // A sparse state that may stay small is let start, if the one rule would take it for a state that fits nowhere else.
        double needed = Needed(Sites, Particles);
        StateForecast crowded = Forecast() with { IsDeterminant = false, OtherBytes = double.PositiveInfinity };
        if (needed <= Available || (Backend == Backend.Sparse && crowded.AutoBackend(2 * Sites, Particles) == Backend.Sparse))
        {
            return;
        }

        int sites = Largest(Sites, count => Needed(count, Particles) <= Available);
        int particles = Enumerable.Range(1, Particles).TakeWhile(count => Needed(Sites, count) <= Available).LastOrDefault();
        string?[] ways =
        [
            2 * sites > Particles ? $"{Particles} particles on {sites:N0} sites" : null,
            particles > 0 ? $"{particles} on these {Sites:N0} sites" : null,
            Backend == Backend.Dense && Bytes(Backend.Sector, Sites, Particles) <= Available
                ? "this run with --backend sector"
                : null,
            Backend != Backend.Slater && Bytes(Backend.Slater, Sites, Particles) <= Available
                ? $"free fermions (interaction = \"free\") with --backend slater"
                : null,
            Backend == Backend.Sector
            && !OnSublattices
            && Sites % 2 == 0
            && (AmplitudeBytes * Dimension(Sites, Particles)) + OtherBytes(Sites, Particles) <= Available
                ? "these particles on one sublattice (sublattice = \"even\")"
                : null,
            Backend is Backend.Sector or Backend.Mpi && needed < 1e16 ? "this run on more machines with --backend mpi" : null,
        ];
        throw new InputException(
            $"{_scenario.File}: {Particles} particles on {Sites:N0} sites need {Size(needed)} of memory on the {Options.NameOf(Backend)} backend, but {Size(Available)} are available. "
                + $"What would fit: {string.Join("; ", ways.OfType<string>().DefaultIfEmpty("fewer particles on fewer sites"))}."
        );
    }

    private static double Dimension(int modes, int particles) =>
        particles > modes ? 0 : Math.Exp(MathNet.Numerics.SpecialFunctions.BinomialLn(modes, particles));

    private double Needed(int sites, int particles) =>
        OnSublattices ? BlockBytes(sites, particles) + OtherBytes(sites, particles) : Bytes(Backend, sites, particles);

    private double Bytes(Backend backend, int sites, int particles) =>
        (StateBytes(backend, sites, particles) * (backend == Backend.Sparse ? 3 : 1)) + OtherBytes(sites, particles);

    /// <summary>The orbitals in their few copies, and the circuit with its plan.</summary>
    private double OtherBytes(int sites, int particles) =>
        2.0 * sites * ((AmplitudeBytes * particles * (_compare ? 8 : 4)) + 400);

    private double StateBytes(Backend backend, int sites, int particles) =>
        particles > 2 * sites
            ? 0
            : new StateForecast { MostAmplitudes = SparseEntries(sites, particles) }.StateBytes(2 * sites, particles, backend)
                * (backend == Backend.Mpi ? _share : 1);

    private double BlockBytes(int sites, int particles) =>
        _scenario
            .Particles.Take(particles)
            .CountBy(particle => particle.Sublattice ?? 0)
            .Aggregate((double)AmplitudeBytes, (bytes, sublattice) => bytes * Dimension(sites, sublattice.Value));

    private StateForecast Forecast() =>
        new()
        {
            StartAmplitudes = _scenario.Particles.Aggregate(1.0, (product, particle) => product * particle.Support),
            MostAmplitudes = SparseEntries(Sites, Particles),
            MayStayLocalised = MayBeConfined,
            IsDeterminant = IsFree,
            OtherBytes = OtherBytes(Sites, Particles),
        };

    /// <summary>After t steps, a particle that started in one mode can be in 2t.</summary>
    private double SparseEntries(int sites, int particles) =>
        Math.Min(
            Dimension(2 * sites, particles),
            _scenario
                .Particles.Take(particles)
                .Aggregate(1.0, (product, particle) =>
                    product * Math.Min(2.0 * sites, particle.Support * Math.Max(1, 2.0 * Steps))
                )
        );
}
