using System.Diagnostics;
using System.Numerics;
using System.Text.Json.Nodes;
using QlgGates.Algebra;
using QlgGates.Cli.Commands;
using QlgGates.Cli.Runs;
using QlgGates.Cli.Scenarios;
using QlgGates.Dirac;
using QlgGates.Simulation;

namespace QlgGates.Cli.Reports;

/// <summary>Turns a finished run's CSV files into its figures, report.html, summary.json and result table.</summary>
internal sealed class RunReport(Scenario scenario, RunOrder order, ResultFolder folder, int ranks, double norm, PairMaps? pairs)
{
    private const int LongestScenarioShown = 20_000;

    private readonly Timeline _timeline = new(order.Steps, scenario.RecordEvery);
    private readonly BigInteger _dimension = SectorBasis.Dimension(scenario.Lattice.Modes, scenario.Particles.Length);

    public void Write(Terminal terminal, double setupSeconds, double stepSeconds, Stopwatch total)
    {
        ComparisonHistory? differences = order.Compare
            ? new ComparisonHistory(folder[ResultFolder.Differences], _timeline)
            : null;
        DensityHistory History(string file) => new(folder[file], scenario.Lattice.Sites, _timeline);
        var figures = new RunFigures(
            scenario,
            _timeline,
            History(ResultFolder.Density),
            order.Compare ? History(ResultFolder.OneBodyDensity) : null
        );
        string[][] results = [.. Results(differences, figures)];
        folder.Save(ResultFolder.Report, Page(results, differences, figures).ToBytes());

        JsonObject summary = Summary(differences);
        summary["times"] = new JsonObject
        {
            ["setup_seconds"] = setupSeconds,
            ["step_seconds"] = stepSeconds,
            ["total_seconds"] = total.Elapsed.TotalSeconds,
        };
        folder.Save(ResultFolder.Summary, summary);
        terminal.PrintTable(["Quantity", "Value"], results);
        terminal.Output.WriteLine($"Open {folder[ResultFolder.Report]}");
    }

    private IEnumerable<string[]> Results(ComparisonHistory? differences, RunFigures figures)
    {
        DiracLattice lattice = scenario.Lattice;
        yield return ["Sites", $"{lattice.Sites:N0}"];
        yield return [lattice.Statistics == Statistics.Fermion ? "Fermions" : "Hard-core bosons", $"{scenario.Particles.Length}"];
        yield return ["Interaction", $"{lattice.Interaction}"];
        yield return ["Steps", $"{order.Steps:N0}"];
        yield return ["Backend", Options.NameOf(order.Backend) + (order.Backend == Backend.Mpi ? $" on {ranks} ranks" : "")];
        yield return ["Dimension", Footprint.Describe(_dimension)];
        if (order.OnSublattices)
        {
            yield return Footprint.SublatticeRow(scenario);
        }

        yield return ["Norm", $"{norm:0.000000000000}"];
        if (differences is not null)
        {
            yield return
            [
                "Largest difference of an occupation from the one-body runs, per mode",
                $"{differences.MaxOccupationDifference:G6}",
            ];
            string cell = scenario.IsOnOneSublattice ? "two-site mean" : "↑ and ↓";
            yield return [$"Largest difference in the density map, per site ({cell})", $"{figures.Difference!.Largest:G6}"];
            yield return ["Fidelity with their Slater determinant, at the end", $"{differences.FinalFidelity:0.000000}"];
        }
    }

    private HtmlReport Page(string[][] results, ComparisonHistory? differences, RunFigures figures)
    {
        var page = new HtmlReport(scenario.Title);
        page.Table(["Quantity", "Value"], results);

        // A resumed run lacks the warning about the file's bytes, and must give the same page.
        foreach (string warning in ScenarioWarnings.Of(scenario))
        {
            page.Note("Warning.", $"Line {warning[(scenario.File.Length + 1)..]}");
        }

        if (scenario.IsOnOneSublattice)
        {
            page.Paragraph(
                "All particles are on one sublattice, so every other site is empty. "
                    + "The figures average over pairs of sites, and the CSV files have each site."
            );
        }

        void Add(string heading, string file, Figure figure, string caption)
        {
            page.Heading(heading);
            page.Figure(folder.Save(file, figure.ToPng()), caption);
        }

        if (differences is not null)
        {
            Add(
                "Together, and one by one",
                ResultFolder.ComparisonFigure,
                figures.Comparison(differences),
                "The same circuit on all particles at once, and on each orthonormalised orbital alone. For free fermions the difference is 0 and the fidelity 1. "
                    + "The N-th natural occupation falls below 1 when the state is no Slater determinant at all; it is computed at as many steps as is cheap."
                    + figures.WallNote
            );
        }

        Add(
            "Density and current",
            ResultFolder.DensityFigure,
            figures.Density(),
            "Where the particles are, with time running upwards, and their net flow to the right." + figures.WallNote
        );
        if (pairs is not null)
        {
            string effects = differences is null
                ? ""
                : " Exchange is what antisymmetry alone does. Interaction is the rest, and includes the change of statistics for hard-core bosons.";
            string stripes =
                scenario.Lattice.Sites % 2 == 0 && !scenario.IsOnOneSublattice
                    ? " Particles an odd number of sites apart never meet, so an interaction leaves diagonals that alternate."
                    : "";
            Add(
                "Pairs",
                ResultFolder.PairFigure,
                figures.Pairs(pairs, differences),
                $"Where two particles are found together at step {order.Steps}.{effects}{stripes}"
            );
        }

        page.Heading("Scenario");
        page.Code(
            scenario.Text.Length <= LongestScenarioShown
                ? scenario.Text
                : $"{scenario.Text[..LongestScenarioShown]}\n… {ResultFolder.Order} has all of it."
        );
        return page;
    }

    private JsonObject Summary(ComparisonHistory? differences)
    {
        var summary = new JsonObject
        {
            ["version"] = Tool.Version,
            ["command"] = order.Command,
            ["backend"] = Options.NameOf(order.Backend),
            ["ranks"] = ranks,
            ["modes"] = scenario.Lattice.Modes,
            ["particles"] = scenario.Particles.Length,
            ["steps"] = order.Steps,

            // Beyond the range of a double, many JSON readers would fail on a number.
            ["dimension"] = BigInteger.Log10(_dimension) < 308 ? JsonNode.Parse($"{_dimension}") : Footprint.Describe(_dimension),
            ["norm"] = norm,
        };
        if (differences is not null)
        {
            summary["max_occupation_difference"] = differences.MaxOccupationDifference;
            summary["min_fidelity"] = differences.MinFidelity;
            summary["final_fidelity"] = differences.FinalFidelity;
        }

        summary["scenario"] = scenario.Tree.ToJson();
        return summary;
    }
}
