using System.Text;
using QlgGates.Dirac;

namespace QlgGates.Cli.Scenarios;

/// <summary>Checks a scenario's keys and values. docs/scenarios.md is the reference.</summary>
internal static class ScenarioReader
{
    public static Scenario Load(string path)
    {
        Scenario scenario = Parse(ScenarioText.Read(path, out bool guessed), path);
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

    public static Scenario Parse(string text, string file)
    {
        Node tree = new TomlTree(file).Parse(text).Only("title", "lattice", "particle", "run");
        tree["title"]?.Text();
        Node table = tree.Required("lattice").Only("sites", "mass", "gamma", "potential", "interaction", "statistics");
        DiracLattice lattice = ReadLattice(table);
        Profile? mass = table.Required("mass").Table is null ? null : new Profile(table.Required("mass"), lattice.Sites, 0);

        Node? run = tree["run"]?.Only("steps", "record_every");
        return new Scenario(
            file,
            text,
            tree,
            lattice,
            ReadParticles(tree, lattice, mass),
            run?["steps"]?.Count(0),
            run?["record_every"]?.Count(1) ?? 1
        );
    }

    private static DiracLattice ReadLattice(Node table)
    {
        int sites = table.Required("sites").Count(1, ScenarioLimits.Sites);
        double[] mass = Field(table.Required("mass"), sites, 0),
            gamma = Field(table["gamma"], sites, 1),
            potential = Field(table["potential"], sites, 0);
        if (Array.FindIndex(gamma, value => value < 1) is >= 0 and var site)
        {
            throw (table["gamma"]!.List?[site] ?? table["gamma"]!).Error(
                $"gamma must be at least 1, but is {gamma[site]} at site {site}."
            );
        }

        Interaction interaction =
            table["interaction"] is not { } given ? Interaction.Paper
            : given.IsText ? (given.OneOf("paper", "free") == "free" ? Interaction.Free : Interaction.Paper)
            : Interaction.Phase(given.Number());
        Statistics statistics =
            table["statistics"]?.OneOf("fermion", "hardcore-boson") == "hardcore-boson"
                ? Statistics.HardCoreBoson
                : Statistics.Fermion;
        return table.Blame(() => new DiracLattice(sites, mass, gamma, potential, interaction, statistics));
    }

    private static double[] Field(Node? node, int sites, double byDefault) =>
        node is null || node.IsNumber ? [.. Enumerable.Repeat(node?.Number() ?? byDefault, sites)]
        : node.IsText ? throw node.MustBe("a number, a list, or a table such as { profile = \"well\", … }")
        : node.Table is not null ? new Profile(node, sites, byDefault).Values()
        : [.. node.ListOf(sites, "site").Select(entry => entry.Number())];

    private static Particle[] ReadParticles(Node tree, DiracLattice lattice, Profile? mass)
    {
        List<Node> tables = tree["particle"] is { } given ? given.List ?? [given] : [];
        int most = Math.Min(lattice.Modes, ScenarioLimits.Particles);
        if (tables.Count == 0 || tables.Count > most)
        {
            throw (tables.ElementAtOrDefault(most) ?? tree).Error(
                $"this scenario needs from 1 to {most} [[particle]] tables, but has {tables.Count}."
            );
        }

        Particle[] particles = [.. tables.Select(table => Particle.Read(table, lattice, mass))];
        return
            particles
                .Where(particle => particle.Mode is not null)
                .GroupBy(particle => particle.Mode!.Value)
                .FirstOrDefault(mode => mode.Count() > 1)
                is { } shared
            ? throw shared
                .ElementAt(1)
                .Source.Error(
                    $"two particles are in one mode: site {shared.Key / 2}, spin {(shared.Key % 2 == 0 ? "up" : "down")}, is taken by the particle on line {shared.First().Source.Line}."
                )
            : particles;
    }
}
