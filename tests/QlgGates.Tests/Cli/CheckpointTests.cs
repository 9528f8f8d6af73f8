using QlgGates.Cli;
using QlgGates.Formats;

namespace QlgGates.Tests.Cli;

public class CheckpointTests : ToolTest
{
    [Fact]
    public void OnlyEditsThatKeepTheResultResume()
    {
        string path = Path.Combine(Stopped(Out), "run.json"),
            original = File.ReadAllText(path);
        (string, string)[] edits =
        [
            ("mass = 0.6", "mass = 0.2"),
            ("site = 4", "site = 6"),
            ("steps = 12", "steps = 12\\nrecord_every = 2"),
            ("\"steps\": 12", "\"steps\": 13"),
            ("\"run\"", "\"compare\""),
        ];
        foreach ((string from, string to) in edits)
        {
            File.WriteAllText(path, original.Replace(from, to));
            string[] before = Qlg.Contents(Out);
            Qlg.Run("resume", Out).IsBadInput("checkpoint.h5", "another run", "--from-start");
            Assert.Equal(before, Qlg.Contents(Out));
        }

        File.WriteAllText(path, original.Replace("\"save_state\": false", "\"save_state\": true"));
        Assert.Contains("at step 7", Qlg.Run("resume", Out, "--backend", "sparse").Succeeds().Error);
    }

    [Fact]
    public void FilesOfAnotherRunAreRefused()
    {
        string other = Stopped(In("other"), Qlg.TwoParticles.Replace("0.6", "0.2")),
            checkpoint = Path.Combine(Stopped(Out), "checkpoint.h5");
        File.Copy(Path.Combine(other, "density.csv"), Path.Combine(Out, "density.csv"), overwrite: true);
        Qlg.Run("resume", Out).IsBadInput("tables", "from another run", "--from-start");

        File.Copy(Path.Combine(other, "checkpoint.h5"), checkpoint, overwrite: true);
        Qlg.Run("resume", Out).IsBadInput("belongs to another run");
        using Register unlabelled = StateFile.Load(checkpoint);
        unlabelled.Save(checkpoint, step: 7);
        Qlg.Run("resume", Out).IsBadInput("belongs to another run");
    }

    [Fact]
    public void AnEditedRunFromTheStartKeepsNothingOfTheOldOne()
    {
        string order = Path.Combine(Stopped(Out, command: "compare"), "run.json");
        File.WriteAllText(order, File.ReadAllText(order).Replace("0.6", "0.2").Replace("\"compare\"", "\"run\""));
        Qlg.Run("resume", Out, "--from-start").Succeeds();
        File.Delete(Path.Combine(Out, "summary.json"));
        Assert.Equal(Qlg.Contents(Stopped(In("fresh"), Qlg.TwoParticles.Replace("0.6", "0.2"))), Qlg.Contents(Out));
    }

    [LinuxFact]
    public void TheHintForADamagedCheckpointCanBePasted()
    {
        string folder = Stopped(In("it's $HOME; a `run` *")),
            checkpoint = Path.Combine(folder, "checkpoint.h5");
        double[][] expected = Qlg.Csv(folder);
        Assert.EndsWith($"qlg resume {Shell.Quote(folder)}\n", Qlg.Run("run", Scenario(), "--out", folder).Error);
        File.WriteAllBytes(checkpoint, File.ReadAllBytes(checkpoint)[..999]);

        Qlg refused = Qlg.Run("resume", folder);
        refused.IsBadInput("truncated");
        Qlg pasted = Qlg.Run(Words(refused.Error[refused.Error.IndexOf("qlg resume", StringComparison.Ordinal)..])[1..]);
        Assert.Contains("at step 0", pasted.Succeeds().Error);
        Assert.Equal(expected, Qlg.Csv(folder));
    }

    [LinuxFact]
    public void AShellReadsEveryQuotedNameAsItIs()
    {
        string[] names = ["out/run-2", "a b", "a\"b", "a\\b", "~", "#1", "a&b", "(x)", "{a,b}", "a\nb", "größe", "a!b", "a>b"];
        Assert.Equal(names, Words(string.Join(' ', names.Select(Shell.Quote))));
        Assert.Equal(["out/run-2", "./-x", "'./@x'"], new[] { "out/run-2", "-x", "@x" }.Select(Shell.Quote));
    }

    private string[] Words(string line) =>
        Qlg.Finish(Qlg.StartIn(In(""), ["sh", "-c", $"printf '%s\\0' {line}"])).Succeeds().Output.Split('\0')[..^1];
}
