using QlgGates.Machine;

namespace QlgGates.Simulation.Engines;

/// <summary>
/// Where a state lives. It gives the dimension and the memory, makes the engine, and is what a state file records.
/// </summary>
/// <param name="Modes">The number of modes.</param>
/// <param name="ParticleNumbers">The total particle numbers present.</param>
/// <param name="Backend">How the state is stored, or <see cref="Backend.Auto"/> if that is still open.</param>
/// <param name="Groups">The conserved groups with their particle numbers, if only their block is stored.</param>
internal sealed record StateSpace(int Modes, int[] ParticleNumbers, Backend Backend, GroupLayout? Groups = null)
{
    /// <summary>A start with no more nonzero amplitudes than this counts as localised.</summary>
    private const double Localised = 1 << 20;

    /// <summary>A sparse state that is known to stay within this is better than a determinant, since it takes any gate.</summary>
    private const double SmallSparse = 1e7;

    /// <summary>A sparse circuit keeps the old table beside two new ones.</summary>
    private const int SparseCopies = 3;

    /// <summary>Makes the engine of <see cref="Backend.Mpi"/>, while an MPI session is open.</summary>
    public static Func<StateSpace, AmplitudeEngine>? Distributed { get; set; }

    /// <summary>The number of basis states.</summary>
    public double Dimension => Groups?.Dimension ?? StateSize.Dimension(Modes, ParticleNumbers);

    private int MostParticles => ParticleNumbers.DefaultIfEmpty().Max();

    public static StateSpace Of(GroupLayout groups) => new(groups.Groups.Modes, [groups.Particles.Sum()], Backend.Sector, groups);

    /// <summary>A new engine that holds the same state without groups.</summary>
    public static Engine Convert(Engine source, Backend backend)
    {
        StateSpace own = source.Space,
            plain = own with { Backend = Guard.Defined(backend), Groups = null };
        if (backend == Backend.Auto && !StateSize.Fits(plain.Dimension))
        {
            // A state that fits nowhere else stays as it is.
            plain = plain with
            {
                Backend = plain.AutoBackend(
                    new StateForecast { StartAmplitudes = source.MostNonzeros, IsDeterminant = !source.StoresAmplitudes }
                ),
            };
            plain = plain.Backend == Backend.Sector ? own : plain;
        }

        return (plain.Backend, plain.Groups) == (own.Backend, own.Groups) ? source.Clone()
            : plain.Backend == Backend.Slater ? SlaterEngine.From(source)
            : plain.Create(plain.Backend == Backend.Sparse ? source.MostNonzeros : plain.Dimension, engine =>
                engine.Fill(source)
            );
    }

    /// <summary>The memory of a state with at most so many nonzero amplitudes.</summary>
    public double Bytes(double nonzeros) =>
        Backend switch
        {
            Backend.Dense => AmplitudeBuffer.BytesPerAmplitude * Math.Pow(2, Modes),
            Backend.Sparse => SparseTable.Bytes(Math.Min(nonzeros, Dimension), MostParticles),
            Backend.Slater => AmplitudeBuffer.BytesPerAmplitude * (double)Modes * MostParticles,
            _ => AmplitudeBuffer.BytesPerAmplitude * Dimension,
        };

    /// <summary>
    /// The one rule of <see cref="Backend.Auto"/>. If nothing fits it gives the sector, whose refusal says why.
    /// </summary>
    public Backend AutoBackend(StateForecast forecast)
    {
        bool Fits(Backend backend, int copies, double nonzeros) =>
            MemoryBudget.Fits((copies * (this with { Backend = backend }).Bytes(nonzeros)) + forecast.OtherBytes);
        bool localised = forecast.StartAmplitudes <= Localised;
        double? most = forecast.MostAmplitudes;
        return Fits(Backend.Sector, 1, Dimension) ? Backend.Sector
            : forecast.IsDeterminant && (most is null ? !localised : most > SmallSparse) ? Backend.Slater
            : (localised && forecast.MayStayLocalised) || (most is { } bound && Fits(Backend.Sparse, SparseCopies, bound))
                ? Backend.Sparse
            : Backend.Sector;
    }

    /// <summary>An engine filled by <paramref name="fill"/>, which writes about <paramref name="nonzeros"/> amplitudes.</summary>
    public Engine Create(double nonzeros, Action<AmplitudeEngine> fill)
    {
        switch (Guard.Defined(Backend))
        {
            case Backend.Auto:
                return (this with { Backend = AutoBackend(new StateForecast { StartAmplitudes = nonzeros }) }).Create(
                    nonzeros,
                    fill
                );
            case Backend.Slater:
                // The amplitudes are only read, so a few of them need no sector.
                Backend listed = nonzeros <= Math.Min(Localised, Dimension / 8) ? Backend.Sparse : Backend.Auto;
                using (Engine amplitudes = (this with { Backend = listed }).Create(nonzeros, fill))
                {
                    return SlaterEngine.From(amplitudes);
                }

            case Backend.Sparse:
                MemoryBudget.Require(Bytes(nonzeros), Guard.Text($"A sparse state of {nonzeros:G6} amplitudes"));
                break;
        }

        return AmplitudeEngine.Filled(Allocate(), fill);
    }

    private AmplitudeEngine Allocate() =>
        Backend switch
        {
            Backend.Dense => new DenseEngine(Modes),
            Backend.Sparse => new SparseEngine(Modes),
            Backend.Mpi => Distributed?.Invoke(this)
                ?? throw new InvalidOperationException(
                    "Backend.Mpi needs an open session: reference the package QlgGates.Mpi and call MpiSession.Start()."
                ),
            _ => Groups is null ? new SectorEngine(Modes, ParticleNumbers) : new GroupedEngine(Groups),
        };
}
