using System.Numerics;
using QlgGates.Algebra;
using QlgGates.Cli.Commands;
using QlgGates.Cli.Scenarios;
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
        Backend plain =
            wanted != Backend.Auto ? wanted
            : scenario.Start?.Info.Backend is { } saved && (saved != Backend.Slater || scenario.IsFree) ? saved
            : scenario is { IsOverSea: true, IsFree: true } ? Backend.Slater
            : Forecast().AutoBackend(Components * Sites, Particles);

        // Particles on both sublattices save less and run slower, so they take groups only where nothing else fits.
        OnSublattices = scenario.Start is { } start
            ? start.Info.HasGroups && plain == Backend.Sector
            : Particles > 1
                && scenario.SublatticeParticles is not null
                && (
                    plain == Backend.Sector
                        ? scenario.IsOnOneSublattice || !Fits(Backend.Sector)
                        : wanted == Backend.Auto && plain == Backend.Sparse && OutgrowsTheSublattices
                );
        Backend = OnSublattices ? Backend.Sector : plain;

        // A scenario that can run without groups keeps the form of state file that it has there.
        SavedAs =
            OnSublattices && scenario.Start is null && !scenario.NamesASublattice && (plain == Backend.Sparse || Fits(plain))
                ? plain
                : null;

        double sector = Needed(Sites, Particles),
            slater = Bytes(Backend.Slater, Sites, Particles);
        Advice =
            wanted == Backend.Auto
            && Backend == Backend.Sector
            && sector > Math.Max(1e7, 4 * slater)
            && sector <= Available
            && scenario.IsOnlyParticles
            && scenario.IsFree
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

    /// <summary>The memory that the run takes at most.</summary>
    public double NeededBytes => Needed(Sites, Particles);

    private long Available { get; } = MachineMemory.AvailableBytes;

    private int Sites => _scenario.Torus.Sites;

    private int Components => _scenario.Torus.Components;

    private int Particles => _scenario.ParticleCount;

    /// <summary>
    /// The amplitudes of what is there before any particle. Those of a sea or a file have no bound of their own.
    /// </summary>
    private double Spread => _scenario.IsOnlyParticles ? 1 : double.PositiveInfinity;

    private IReadOnlyList<double> Epsilon => _scenario.Lattice.FieldsAt(0).Epsilon;

    /// <summary>
    /// Whether a sparse state may take more memory than the block, which must fit. Without mass it cannot spread.
    /// </summary>
    private bool OutgrowsTheSublattices =>
        BlockBytes(Sites, Particles) + OtherBytes(Sites, Particles)
            <= Math.Min(Available, Bytes(Backend.Sparse, Sites, Particles))
        && Epsilon.Any(epsilon => Math.Abs(epsilon) is not (0 or 1));

    /// <summary>
    /// Massless sites and mirrors keep a state from filling its light cone, so its size is not known beforehand.
    /// </summary>
    private bool MayBeConfined =>
        _scenario.Start is not null || (_scenario.Torus.Dimensions == 1 && Epsilon.Any(epsilon => Math.Abs(epsilon) is 0 or 1));

    /// <summary>The dimension in full while that is readable, and else rounded.</summary>
    public static string Describe(BigInteger? dimension) =>
        dimension is null ? "over 1e40000"
        : dimension < 1_000_000_000_000_000 ? $"{dimension:N0}"
        : $"{dimension:0.00e0}";

    public static string[] SublatticeRow(BigInteger stored) => ["Stored on sublattices", Describe(stored)];

    /// <summary>The dimension of a sector, as far as it can be written. A large sea's has millions of digits.</summary>
    public static BigInteger? DimensionOf(int modes, int particles) =>
        MathNet.Numerics.SpecialFunctions.BinomialLn(modes, particles) < 1e5 ? SectorBasis.Dimension(modes, particles) : null;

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
        yield return ["Dimension", Describe(DimensionOf(Components * Sites, Particles))];
        if (OnSublattices)
        {
            yield return SublatticeRow(
                _scenario.Start?.Info.StoredAmplitudes ?? _scenario.Lattice.Sublattices.Dimension(_scenario.SublatticeParticles!)
            );
        }

        yield return ["Memory needed", (Backend == Backend.Sparse ? "up to " : "") + Size(Needed(Sites, Particles))];
        yield return ["Memory available", Size(Available)];
        yield return ["Recorded steps", $"{new Timeline(Steps, _scenario.RecordEvery).Records:N0}"];
        yield return ["Densities", SiteTable.Density(_scenario).FileName(order.AsHdf5)];
        yield return ["Output size", "up to " + Size(Output(order).Bytes)];
        yield return ["Disk available", disk is { } free ? Size(free) : "unknown"];
    }

    public void RequireRoom()
    {
        // A sparse state that may stay small is let start, if the one rule would take it for a state that fits nowhere else.
        double needed = Needed(Sites, Particles);
        StateForecast crowded = Forecast() with { IsDeterminant = false, OtherBytes = double.PositiveInfinity };
        if (
            needed <= Available
            || (Backend == Backend.Sparse && crowded.AutoBackend(Components * Sites, Particles) == Backend.Sparse)
        )
        {
            return;
        }

        // A sea grows with its lattice.
        int ParticlesOn(int count) => _scenario.IsOverSea ? Components * count / 2 : Particles;
        int sites = Largest(Sites, count => Needed(count, ParticlesOn(count)) <= Available);
        int particles = _scenario.IsOnlyParticles
            ? Enumerable.Range(1, Particles).TakeWhile(count => Needed(Sites, count) <= Available).LastOrDefault()
            : 0;
        string?[] ways =
        [
            Components * sites > ParticlesOn(sites)
                ? $"{(_scenario.IsOverSea ? "a sea" : $"{Particles} particles")} on {sites:N0} sites"
                : null,
            particles > 0 ? $"{particles} on these {Sites:N0} sites" : null,
            Backend == Backend.Dense && Bytes(Backend.Sector, Sites, Particles) <= Available
                ? "this run with --backend sector"
                : null,
            Backend != Backend.Slater && Bytes(Backend.Slater, Sites, Particles) <= Available
                ? $"free fermions (interaction = \"free\") with --backend slater"
                : null,
            Backend == Backend.Sector
            && !OnSublattices
            && _scenario is { IsOnlyParticles: true, Torus.Dimensions: 1 }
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
        (StateBytes(backend, sites, particles) * (backend == Backend.Sparse ? 3 : 1)) + OtherBytes(sites, particles, backend);

    /// <summary>
    /// The orbitals in their few copies, the readings, and the circuit's plan, which orbitals alone do not need.
    /// </summary>
    private double OtherBytes(int sites, int particles, Backend backend = Backend.Sector)
    {
        bool isPlanned = backend != Backend.Slater && (backend != Backend.Sector || particles > 1);
        return (double)Components
            * sites
            * ((AmplitudeBytes * (double)particles * (_compare ? 8 : 4)) + (isPlanned ? 400 * _scenario.Torus.Dimensions : 40));
    }

    private double StateBytes(Backend backend, int sites, int particles)
    {
        var forecast = new StateForecast { MostAmplitudes = SparseEntries(sites, particles) };
        IReadOnlyList<int> numbers =
            backend == Backend.Dense ? [particles] : _scenario.Start?.Info.ParticleNumbers ?? [particles];
        return numbers
                .Where(number => number <= Components * sites)
                .Sum(number => forecast.StateBytes(Components * sites, number, backend)) * (backend == Backend.Mpi ? _share : 1);
    }

    private double BlockBytes(int sites, int particles) =>
        (double?)AmplitudeBytes * _scenario.Start?.Info.StoredAmplitudes
        ?? _scenario
            .Particles.Take(particles)
            .CountBy(particle => particle.Sublattice ?? 0)
            .Aggregate((double)AmplitudeBytes, (bytes, sublattice) => bytes * Dimension(sites, sublattice.Value));

    private StateForecast Forecast() =>
        new()
        {
            StartAmplitudes = _scenario.Start?.Info.StoredAmplitudes
                ?? _scenario.Particles.Aggregate(Spread, (product, particle) => product * particle.Support),
            MostAmplitudes = SparseEntries(Sites, Particles),
            MayStayLocalised = MayBeConfined,
            IsDeterminant = _scenario.IsFree,
            OtherBytes = OtherBytes(Sites, Particles),
        };

    private double SparseEntries(int sites, int particles) =>
        Math.Min(
            Dimension(Components * sites, particles),
            _scenario
                .Particles.Take(particles)
                .Aggregate(Spread, (product, particle) =>
                    product * Math.Min(Components * sites, _scenario.Reach(particle, Steps))
                )
        );
}
