using System.Diagnostics;
using QlgGates.Cli.Scenarios;
using QlgGates.Cli.Sweeps;

namespace QlgGates.Tests.Cli;

public class SweepTests : ToolTest
{
    private const string Counted = Qlg.TwoParticles + "[[region]]\nname = 'left'\nfrom = 0\nto = 5\n";

    [Theory]
    [InlineData("0.2:0.8:0.3", "0.2", "0.5", "0.8")]
    [InlineData("0.1:0.45:0.1", "0.1", "0.2", "0.3", "0.4")]
    [InlineData("1:-1:-1", "1", "0", "-1")]
    [InlineData("0:pi:pi/2", "0", "1.5707963267948966", "3.141592653589793")]
    [InlineData("3:3:1", "3")]
    [InlineData("1e-9, 1:2:1, free", "1e-9", "1", "2", "free")]
    [InlineData("[4, 4],[6, 6]", "[4, 4]", "[6, 6]")]
    [InlineData("max(x,1),'a,b'", "max(x,1)", "'a,b'")]
    public void RangesAndListsGiveTheirValues(string written, params string[] values) =>
        Assert.Equal(values, SweptKey.Of(new Setting("key", written)).Values);

    [Theory]
    [InlineData("one or two keys", "lattice.mass=0.5")]
    [InlineData("has 3", "lattice.mass=1,2", "lattice.gamma=1,2", "run.steps=1,2")]
    [InlineData("do not lead", "lattice.mass=0:1:0")]
    [InlineData("do not lead", "lattice.mass=1:0:0.5")]
    [InlineData("three numbers", "lattice.mass=0:1")]
    [InlineData("three numbers", "lattice.mass=0,2:0,8:0,3")]
    [InlineData("0 twice", "lattice.mass=0,2,0,5")]
    [InlineData("10,000 points", "lattice.mass=0:1:1e-9")]
    [InlineData("twice", "lattice.mass=0,1", "lattice.mass=2")]
    [InlineData("At lattice.gamma=0.5: ", "lattice.gamma=2,1,0.5")]
    [InlineData("At lattice.sites=8: ", "lattice.sites=16,8")]
    [InlineData("step 11", "lattice.potential=0,1/(t-11)")]
    public void EveryPointIsCheckedBeforeAnyRuns(string cause, params string[] settings)
    {
        Qlg.Run(["sweep", Scenario(Counted), .. settings.Select(setting => $"--set={setting}"), "--out", Out]).IsBadInput(cause);
        Assert.False(Directory.Exists(Out));
    }

    [Fact]
    public void EachRowIsTheLastOfThatRun()
    {
        string[] sweep =
        [
            "sweep",
            Scenario(Counted),
            "--set",
            "lattice.interaction=paper,free",
            "--set",
            "run.record_every=5",
            "--set",
            "lattice.mass=0.2:0.8:0.3",
            "--out",
            Out,
        ];
        Qlg.Run(sweep).Succeeds();
        Qlg.Run(
                "run",
                Scenario(Counted),
                "--set",
                "lattice.interaction=free",
                "--set",
                "run.record_every=5",
                "--set",
                "lattice.mass=0.5",
                "--figures",
                "none",
                "--out",
                In("one")
            )
            .Succeeds();
        string[] rows = File.ReadAllLines(In("out/sweep.csv")),
            own = File.ReadAllLines(In("one/observables.csv"));
        Assert.Equal([$"lattice.interaction,lattice.mass,{own[0]}", $"free,0.5,{own[^1]}"], [rows[0], rows[5]]);
        Assert.Equal(7, rows.Length);
        Assert.Equal([In("out/sweep.png")], Directory.GetFiles(Out, "*.png", SearchOption.AllDirectories));

        // The same command has nothing left to do, and another one needs --force, which leaves no point of the first.
        Assert.Contains("complete already", Qlg.Run(sweep).Succeeds().Output);
        string[] other = ["sweep", Scenario(Counted), "--set", "lattice.mass=0.3,0.4", "--figures", "none", "--out", Out];
        Qlg.Run(other).IsBadInput("--force");
        Qlg.Run([.. other, "--force"]).Succeeds();
        Assert.Equal(2, Directory.GetDirectories(In("out/points")).Length);
        Assert.Equal([0.3, 0.4], Qlg.Column(Out, "lattice.mass", "sweep.csv"));
    }

    [Fact]
    public void ACurveIsDrawnOnlyAlongItsKey()
    {
        string scenario = Scenario(
            Counted + "[[curve]]\nname = 'guess'\nbeside = 'left'\nalong = 'lattice.mass'\nformula = '2*x'"
        );
        Qlg.Run("sweep", scenario, "--set", "lattice.mass=0.25,1", "--out", Out).Succeeds();
        Assert.Contains("guess,0.25,0.5,", File.ReadAllText(In("out/sweep_figure.csv")));
        Qlg.Run(
                "sweep",
                scenario,
                "--set",
                "lattice.gamma=1:7:1",
                "--set",
                "lattice.potential=0:6:1",
                "--steps",
                "1",
                "--out",
                Out,
                "--force"
            )
            .Succeeds();
        Assert.Equal(1 + 49, File.ReadLines(In("out/sweep_figure.csv")).Count());
    }

    [Fact]
    public void ASweepKilledAtRandomMomentsEndsAlikeAndRepeatsNoPoint()
    {
        string[] sweep =
        [
            "sweep",
            Scenario(Counted),
            "--set",
            "lattice.mass=0.1:1.2:0.1",
            "--steps",
            "900",
            "--checkpoint-every",
            "200",
            "--figures",
            "none",
            "--out",
        ];
        Qlg.Run([.. sweep, In("whole")]).Succeeds();
        var random = new Random(1);
        var finished = new Dictionary<string, DateTime>();
        foreach (int point in (int[])[1, 3, 5, 7, 9])
        {
            using Process run = Qlg.Start([.. Qlg.Command, .. sweep, Out]);
            Qlg.WaitFor(In($"out/points/{point:0000}/run.json"), run);
            run.WaitForExit(random.Next(60));
            run.Kill();
            run.WaitForExit();
            Array.ForEach(Directory.GetFiles(In("out/points"), "summary.json", SearchOption.AllDirectories), file =>
                finished.TryAdd(file, File.GetLastWriteTimeUtc(file))
            );
        }

        Qlg.Run("resume", Out, "--steps", "5").IsBadInput("sweep");
        Qlg.Run("resume", Out).Succeeds();
        Assert.Equal(File.ReadAllText(In("whole/sweep.csv")), File.ReadAllText(In("out/sweep.csv")));
        Assert.NotEmpty(finished);
        Assert.All(finished, summary => Assert.Equal(summary.Value, File.GetLastWriteTimeUtc(summary.Key)));
    }

    /// <summary>The fixture has one point finished, one stopped with its series as bare records, and one not begun.</summary>
    [Fact]
    public void AStoppedSweepOfFormatVersion1StillResumes()
    {
        CopyFixture("version-1-sweep", Out);
        Assert.Contains("1 of 3 points done", Qlg.Run("resume", Out).Succeeds().Error);

        // On one site, the particle turns round with the amplitude sin(mt).
        Close.To(
            ((double[])[0.1, 0.2, 0.3]).Select(mass => Math.Cos(2 * mass * 100_000)),
            Qlg.Column(Out, "current_x", "sweep.csv"),
            1e-9
        );
    }
}
