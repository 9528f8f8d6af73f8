using System.Text.Json;
using QlgGates.Cli.Commands;
using QlgGates.Formats;

namespace QlgGates.Tests.Cli;

public class RunTests : ToolTest
{
    [Theory]
    [InlineData("dense")]
    [InlineData("sector")]
    [InlineData("sparse")]
    public void ARunGivesTheReferenceAmplitudesAndTheirDensities(string backend)
    {
        JsonElement example = Reference.Cases("dirac")[10];
        string particles = string.Concat(
            example
                .Ints("occupied")
                .Select(mode => $"[[particle]]\nsite = {mode / 2}\nspin = \"{(mode % 2 == 0 ? "up" : "down")}\"\n")
        );
        string lattice = string.Concat(
            ((string[])["sites", "mass", "gamma", "potential", "interaction", "statistics"]).Select(key =>
                $"{key} = {example.GetProperty(key).GetRawText()}\n"
            )
        );
        Qlg.Run(
                "run",
                Scenario($"[lattice]\n{lattice}{particles}[run]\nsteps = 99\nrecord_every = 3"),
                "--steps",
                "7",
                "--out",
                Out,
                "--backend",
                backend,
                "--threads",
                "1",
                "--save-state"
            )
            .Succeeds();

        using Register state = StateFile.Load(Path.Combine(Out, "state.h5")),
            expected = Register.FromAmplitudes(8, 3, example.GetProperty("amplitudes").Complexes());
        Close.To(expected.Amplitudes(3), state.Amplitudes(3));
        Assert.Equal("step,site,up,down", File.ReadLines(Path.Combine(Out, "density.csv")).First());
        Assert.Equal([0, 3, 6, 7], Qlg.Csv(Out).Select(row => row[0]).Distinct());
        Close.To(expected.Occupations(), Qlg.Csv(Out)[^4..].SelectMany(row => row[2..]));
        JsonElement summary = Qlg.Summary(Out);
        Assert.Equal(
            (backend, 1, 56, 4),
            (
                summary.Text("backend"),
                summary.Int("ranks"),
                summary.Int("dimension"),
                summary.GetProperty("scenario").GetProperty("lattice").Int("sites")
            )
        );
    }

    [Fact]
    public void CompareGivesTheKnownDifferenceAndASelfContainedReport()
    {
        Qlg.Run("compare", Scenario("title = \"<script>[red]\"\n" + Qlg.TwoParticles), "--out", Out).Succeeds();
        Close.To(0.040472182967, Qlg.Summary(Out).GetProperty("max_occupation_difference").GetDouble());
        Assert.All(Qlg.Csv(Out, "comparison.csv"), row => Assert.InRange(row[^1], 0.5, 1 + 1e-12));

        string report = File.ReadAllText(Path.Combine(Out, "report.html"));
        Assert.DoesNotContain("<script>", report);
        Assert.Contains("<h1>&lt;script&gt;[red]</h1>", report);
        Assert.All(Directory.GetFiles(Out, "*.png"), png =>
            Assert.Contains(Convert.ToBase64String(File.ReadAllBytes(png)), report)
        );
        Assert.Equal(4, Directory.GetFiles(Out, "*.png").Length);
    }

    [Theory]
    [InlineData("auto")]
    [InlineData("slater")]
    public void FreeOverlappingPacketsDoNotDiffer(string backend)
    {
        const string Packets =
            "[lattice]\nsites = 24\nmass = 0.5\ninteraction = \"free\"\n[[particle]]\ncenter = 10\nwidth = 3\nmomentum = 0.4\n[[particle]]\ncenter = 12\nwidth = 3\n";
        Qlg.Run("compare", Scenario(Packets), "--steps", "20", "--out", Out, "--backend", backend).Succeeds();
        Close.To(0, Qlg.Summary(Out).GetProperty("max_occupation_difference").GetDouble());
        Close.To(1, Qlg.Summary(Out).GetProperty("min_fidelity").GetDouble());
    }

    [Fact]
    public void OneParticleHasItsNaturalOccupationAtEveryStep()
    {
        string scenario = Scenario("[lattice]\nsites = 160\nmass = 0.4\n[[particle]]\ncenter = 50\nwidth = 6\n");
        Qlg.Run("compare", scenario, "--steps", "120", "--out", Out).Succeeds();
        Close.To(Enumerable.Repeat(1.0, 121), Qlg.Csv(Out, "comparison.csv").Select(row => row[^1]));
    }

    [Fact]
    public void EveryExampleCanBeWrittenAndRun() => Assert.All(NewCommand.Examples, name =>
        {
            Qlg.Run("new", name, "--out", In(name + ".toml")).Succeeds();
            Qlg.Run("run", In(name + ".toml"), "--steps", "2", "--figures", "none", "--out", In(name)).Succeeds();
            Close.To(1, Qlg.Summary(In(name)).GetProperty("norm").GetDouble(), 1e-11);
            Qlg.Run("new", name, "--out", In(name + ".toml")).IsBadInput("--force");
        });

    [Fact]
    public void EarlierResultsAreReplacedOnlyByForceAndOtherFilesNever()
    {
        Qlg.Run("compare", Scenario(), "--out", Out, "--steps", "0").Succeeds();
        File.WriteAllText(Path.Combine(Out, "notes.txt"), "mine");
        Qlg.Run("run", Scenario(), "--out", Out).IsBadInput("earlier results", "--force");
        Qlg.Run("run", Scenario(), "--out", Out, "--force", "--backend", "slater").IsBadInput("Collide", "interact");
        Assert.Equal(16, Qlg.Csv(Out).Length);

        Qlg.Run("run", Scenario(), "--out", Out, "--force").Succeeds();
        Assert.Equal(
            [
                "density.csv",
                "density.png",
                "notes.txt",
                "observables.csv",
                "observables.png",
                "pair_correlation.png",
                "report.html",
                "run.json",
                "summary.json",
            ],
            Directory
                .GetFiles(Out)
                .Select(Path.GetFileName)
                .Where(file => !file.EndsWith("_figure.csv", StringComparison.Ordinal))
                .Order()
        );
    }

    [Fact]
    public void AutoTakesSparseForALocalisedStartAndADryRunWritesNothing()
    {
        string scenario = Scenario(
            Qlg.TwoParticles.Replace("sites = 16", "sites = 20000") + "[[particle]]\nsite = 6\nspin = \"up\"\n"
        );
        string printed = Qlg.Run("run", scenario, "--dry-run", "--out", Out).Succeeds().Output;
        Assert.All(["sparse", "10,665,866,680,000", "Memory needed", "Output size"], text => Assert.Contains(text, printed));
        Qlg.Run("run", scenario, "--out", Out, "--backend", "sector")
            .IsBadInput("21,330.2 GB", "are available", "What would fit: 3 particles on");
        Qlg.Run("run", scenario, "--out", Out, "--steps", "100000").IsBadInput("are available");
        Assert.False(Directory.Exists(Out));
    }

    [Theory]
    [InlineData(256, "free", "auto", true)]
    [InlineData(256, "free", "sector", false)]
    [InlineData(256, "paper", "auto", false)]
    [InlineData(16, "free", "auto", false)]
    public void AutoKeepsTheSectorButSaysWhereSlaterIsMuchCheaper(int sites, string interaction, string backend, bool advised)
    {
        string scenario = Scenario(
            Qlg.TwoParticles.Replace("sites = 16", $"sites = {sites}\ninteraction = '{interaction}'")
                + "[[particle]]\ncenter = 12\nwidth = 3\n"
        );
        Qlg run = Qlg.Run("run", scenario, "--backend", backend, "--dry-run").Succeeds();
        Assert.Contains("sector", run.Output);
        Assert.Equal(advised, run.Error.Contains("--backend slater is cheaper", StringComparison.Ordinal));
    }

    [Fact]
    public void TheRuntimesMemoryLimitCountsAsAContainersDoes() =>
        Qlg.Finish(
                Qlg.Start(
                    [
                        .. Qlg.Command,
                        "run",
                        Scenario(Qlg.TwoParticles.Replace("sites = 16", "sites = 8192")),
                        "--backend",
                        "sector",
                        "--out",
                        Out,
                    ],
                    ("DOTNET_GCHeapHardLimit", "0x10000000")
                )
            )
            .IsBadInput("MB are available");

    [Fact]
    public void ASparseStateThatOutgrowsMemoryStopsWithAClearError()
    {
        // One massless site could confine the state, so the run is not refused beforehand.
        string particles = string.Concat(Enumerable.Range(1, 8).Select(i => $"[[particle]]\nsite = {50 * i}\nspin = 'up'\n"));
        string scenario = Scenario(
            "[lattice]\nsites = 500\nmass = { profile = 'well', inside = 0, outside = 0.5, from = 0, to = 0 }\n" + particles
        );
        Qlg run = Qlg.Finish(
            Qlg.Start([.. Qlg.Command, "run", scenario, "--steps", "20", "--out", Out], ("DOTNET_GCHeapHardLimit", "0x8000000"))
        );
        Assert.Equal(1, run.Code);
        Assert.Contains("spread too far for the sparse backend", run.Error);
    }

    [Fact]
    public void AnExportHoldsTheRunsState()
    {
        string scenario = Scenario(
            "[lattice]\nsites = 4\nmass = 0.6\n[[particle]]\ncenter = 1\nwidth = 1\n[[particle]]\nsite = 3\nspin = \"down\"\n[run]\nsteps = 3"
        );
        Qlg.Run("run", scenario, "--save-state", "--out", Out).Succeeds();
        Qlg export = Qlg.Run("export", scenario, "--qasm", "2", "--shallow").Succeeds();
        using Register expected = StateFile.Load(Path.Combine(Out, "state.h5")),
            state = Register.Occupied(8, [], Backend.Dense);
        state.Apply(OpenQasm.Import(export.Output));
        Close.To(1, state.Overlap(expected).Magnitude);
        Assert.Contains("depth", export.Error);
        Assert.StartsWith("OPENQASM 3.0;", Qlg.Run("export", scenario).Output);
    }

    [Fact]
    public void VerifyPassesOnALattice()
    {
        Assert.DoesNotContain("FAILED", Qlg.Run("verify", "--sites", "3", "--mass", "1.1").Succeeds().Output);
        Assert.Contains("RandomStates", Qlg.Run("verify", Scenario()).Succeeds().Output);
    }

    [Fact]
    public void EveryCommandHasHelpWithAnExampleAndBadFlagsAreNamed()
    {
        Assert.All(["new", "run", "compare", "resume", "paper", "verify", "export"], name =>
            Assert.Contains($"Example: qlg {name}", Qlg.Run(name, "--help").Succeeds().Output)
        );
        Qlg.Run("run").IsBadInput("--help");
        Qlg.Run("run", Scenario(), "--backend", "sektor").IsBadInput("Did you mean 'sector'");
        Qlg.Run("run", Scenario(), "--threads", "0").IsBadInput("'0'");
        Qlg.Run("verify", "--mass", "0,4").IsBadInput("'0,4'");
        Qlg.Run("run", In("missing.toml")).IsBadInput("missing.toml", "no such file");
        Qlg.Run("paper", "oscilator").IsBadInput("Did you mean 'oscillator'");
    }

    [Fact]
    public void WithoutMpiItsBackendSaysWhatToInstall() =>
        Qlg.Finish(
                Qlg.Start(
                    [.. Qlg.Command, "run", Scenario(), "--backend", "mpi", "--out", Out],
                    ("QLG_MPI_LIBRARY", In("absent.so"))
                )
            )
            .IsBadInput("openmpi-bin", "libmpich-dev");
}
