using System.Numerics;
using System.Text.RegularExpressions;
using QlgGates.Dirac;

namespace QlgGates.Cli.Scenarios;

/// <summary>A checked scenario: a lattice, its particles, and how long to run.</summary>
internal sealed partial record Scenario(
    string File,
    string Text,
    Node Tree,
    DiracLattice Lattice,
    Particle[] Particles,
    int? Steps,
    int RecordEvery
)
{
    public string Title =>
        Tree["title"]?.Text() is { } title && !string.IsNullOrWhiteSpace(title) ? title : Path.GetFileNameWithoutExtension(File);

    /// <summary>A doubt about the file's bytes. Unlike the other warnings, it cannot be told from <see cref="Text"/>.</summary>
    public string? ReadingWarning { get; init; }

    /// <summary>What is allowed but probably not meant, each with its file and line.</summary>
    public IEnumerable<string> Warnings => ScenarioWarnings.Of(this).Prepend(ReadingWarning).OfType<string>();

    /// <summary>
    /// How many particles start on even sites and how many on odd ones, if the ring is even and each particle is a point or
    /// has the key <c>sublattice</c>. Otherwise null. It builds no orbital.
    /// </summary>
    public int[]? SublatticeParticles =>
        Particles.All(particle => particle.Sublattice is not null)
            ? [Particles.Count(particle => particle.Sublattice == 0), Particles.Count(particle => particle.Sublattice == 1)]
            : null;

    /// <summary>Whether every other site is empty at every step.</summary>
    public bool IsOnOneSublattice => SublatticeParticles is [0, _] or [_, 0];

    public bool NamesASublattice => Particles.Any(particle => particle.Source["sublattice"] is not null);

    public int StepsOr(int? option) =>
        option ?? Steps ?? throw (Tree["run"] ?? Tree).Error("give the number of steps, as steps under [run] or with --steps.");

    /// <summary>
    /// Builds the orbitals and starts something from them. If they are dependent, the error gives the particle's line.
    /// </summary>
    public T WithOrbitals<T>(Func<Complex[][], T> start)
    {
        Complex[][] orbitals = [.. Particles.Select(particle => particle.Source.Blame(particle.Orbital))];
        try
        {
            return start(orbitals);
        }
        catch (ArgumentException refusal)
            when (refusal.ParamName == "orbitals" && OrbitalNumber().Match(refusal.Message) is { Success: true } named)
        {
            throw Particles[int.Parse(named.Groups[1].ValueSpan, provider: null)]
                .Source.Error(
                    "this particle's state is a combination of those before it, and two fermions cannot share a state."
                );
        }
    }

    [GeneratedRegex(@"orbital (\d+)")]
    private static partial Regex OrbitalNumber();
}
