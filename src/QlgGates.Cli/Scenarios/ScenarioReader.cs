using System.Text;
using QlgGates.Dirac;

namespace QlgGates.Cli.Scenarios;

/// <summary>Checks a scenario's keys and values. docs/scenarios.md is the reference.</summary>
internal static class ScenarioReader
{
    public static Scenario Load(string path, Setting[]? settings = null)
    {
        Scenario scenario = Parse(ScenarioText.Read(path, out bool guessed), path, settings);
        return guessed && scenario.Tree["title"] is { } title && !Ascii.IsValid(title.Text())
            ? scenario with
            {
                ReadingWarning = title.Remark(
                    $"the file is not UTF-8, and its title was read as \"{Node.Shortened(title.Text())}\". "
                        + "If that is wrong, save it as UTF-8."
                ),
            }
            : scenario;
    }

    /// <param name="text">The scenario.</param>
    /// <param name="file">Its path, for messages and for the path of a start.</param>
    /// <param name="settings">What to change in it.</param>
    /// <param name="startCopy">Where the file of a start has been copied to, if it has.</param>
    public static Scenario Parse(string text, string file, Setting[]? settings = null, string? startCopy = null)
    {
        Node tree = new TomlTree(file).Parse(text);
        Array.ForEach(settings ?? [], setting => setting.ApplyTo(tree));
        tree.Only("title", "lattice", "particle", "hole", "start", "region", "measure", "curve", "run")["title"]?.Text();
        Node table = tree.Required("lattice");
        DiracTorus lattice = LatticeReader.Read(table);
        Profile? mass = table.Required("mass").Table is null ? null : new Profile(table.Required("mass"), lattice.Torus, 0);
        Node? run = tree["run"]?.Only("steps", "record_every"),
            measure = tree["measure"]?.Only("momentum", "spectrum"),
            state = tree["start"]?.Only("state").Required("state");
        bool isOverSea = table["vacuum"]?.OneOf("empty", "sea") == "sea";
        RequireOneStart(tree, isOverSea, state);
        var scenario = new Scenario(
            file,
            text,
            tree,
            lattice,
            ReadParticles(
                tree,
                "particle",
                lattice,
                new ParticleReader(lattice, mass, Band.Positive),
                least: isOverSea || state is not null ? 0 : 1
            ),
            run?["steps"]?.Count(0),
            run?["record_every"]?.Count(1) ?? 1
        )
        {
            Settings = settings ?? [],
            IsOverSea = isOverSea,
            Holes = ReadParticles(tree, "hole", lattice, new ParticleReader(lattice, mass, Band.Negative), least: 0),
            Start = state is null ? null : StartState.Read(state, startCopy ?? PathOf(state, file), lattice.Torus),
            Regions = [.. Tables(tree, "region", 0, ScenarioLimits.Regions).Select(region => Region.Read(region, lattice.Torus))],
            Curves = [.. Tables(tree, "curve", 0, ScenarioLimits.Regions).Select(Curve.Read)],
            MeasuresMomentum = measure?["momentum"]?.Flag() ?? false,
            MeasuresSpectrum = measure?["spectrum"]?.Flag() ?? false,
        };
        ObservableColumns.RequireDistinct(scenario);
        return scenario.MeasuresSpectrum && lattice.Modes > ScenarioLimits.SpectrumModes
            ? throw measure!
                .Required("spectrum")
                .Error(
                    $"a spectrum may have at most {ScenarioLimits.SpectrumModes:N0} modes, but this lattice has {lattice.Modes:N0}."
                )
            : scenario;
    }

    /// <summary>A path from the command line counts from the current folder, as any other does there.</summary>
    private static string PathOf(Node state, string file) =>
        state.Text() is var path && (path.Trim() == "" || path.Contains('\0'))
            ? throw state.MustBe("the path of a state file")
            : Path.Combine(
                state.IsSet ? "" : Path.GetDirectoryName(file) ?? "",
                OperatingSystem.IsWindows() ? path : path.Replace('\\', '/')
            );

    private static void RequireOneStart(Node tree, bool isOverSea, Node? state)
    {
        if (state is not null && (tree["particle"] ?? tree["hole"]) is { } other)
        {
            throw other.Error($"a scenario that starts from a state file has no [[{other.Key}]] tables.");
        }

        if (!isOverSea && tree["hole"] is { } hole)
        {
            throw hole.Error("a hole needs a sea to be in. Add vacuum = \"sea\" under [lattice].");
        }
    }

    private static List<Node> Tables(Node tree, string key, int least, int most)
    {
        List<Node> tables = tree[key] is { } given ? given.List ?? [given] : [];
        return tables.Count >= least && tables.Count <= most
            ? tables
            : throw (tables.ElementAtOrDefault(most) ?? tree).Error(
                $"this scenario needs from {least} to {most} [[{key}]] tables, but has {tables.Count}."
            );
    }

    private static Particle[] ReadParticles(Node tree, string key, DiracTorus lattice, ParticleReader reader, int least)
    {
        Particle[] particles =
        [
            .. Tables(tree, key, least, Math.Min(lattice.Modes, ScenarioLimits.Particles)).Select(reader.Read),
        ];
        if (
            particles
                .Where(particle => particle.Mode is not null)
                .GroupBy(particle => particle.Mode!.Value)
                .FirstOrDefault(mode => mode.Count() > 1)
            is not { } shared
        )
        {
            return particles;
        }

        (int site, int component) = Math.DivRem(shared.Key, lattice.Torus.Components);
        string within = lattice.Torus.Components == 4 ? $"component {component}" : $"spin {(component == 0 ? "up" : "down")}";
        throw shared
            .ElementAt(1)
            .Source.Error(
                $"two {key}s are in one mode: site {lattice.Torus.Describe(site)}, {within}, is taken by the {key} on line {shared.First().Source.Line}."
            );
    }
}
