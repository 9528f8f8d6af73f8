namespace QlgGates.Tests.Cli;

/// <summary>A test of the tool, with a folder of its own.</summary>
public abstract class ToolTest : IDisposable
{
    private readonly Scratch _scratch = new();

    protected string Out => _scratch["out"];

    public void Dispose()
    {
        _scratch.Dispose();
        GC.SuppressFinalize(this);
    }

    protected static void AssertSameResults(string expected, string actual)
    {
        Assert.Empty(Directory.GetFiles(actual, "*.csv.partial"));
        foreach (
            string file in Directory
                .GetFiles(expected)
                .Where(file => !file.EndsWith(".json", StringComparison.Ordinal) && Path.GetFileName(file) != "checkpoint.h5")
        )
        {
            Assert.True(
                File.ReadAllBytes(file).AsSpan().SequenceEqual(File.ReadAllBytes(Path.Combine(actual, Path.GetFileName(file)))),
                $"{Path.GetFileName(file)} differs in {actual}."
            );
        }

        Assert.Equal(Qlg.Summary(expected).GetProperty("norm").GetDouble(), Qlg.Summary(actual).GetProperty("norm").GetDouble());
    }

    protected static void CopyFixture(string name, string folder)
    {
        string fixture = Path.Combine(Qlg.Repository, "tests", "QlgGates.Tests", "Fixtures", name);
        foreach (string file in Directory.GetFiles(fixture, "*", SearchOption.AllDirectories))
        {
            string copy = Path.Combine(folder, Path.GetRelativePath(fixture, file));
            Directory.CreateDirectory(Path.GetDirectoryName(copy));
            File.Copy(file, copy);
        }
    }

    protected string In(string name) => _scratch[name];

    /// <summary>Leaves a run of 12 steps as if it had been killed during its reports, with a checkpoint at step 7.</summary>
    protected string Stopped(string folder, string text = Qlg.TwoParticles, string command = "run")
    {
        Qlg.Run(command, Scenario(text), "--checkpoint-every", "7", "--out", folder).Succeeds();
        File.Delete(Path.Combine(folder, "summary.json"));
        return folder;
    }

    protected string Scenario(string text = Qlg.TwoParticles)
    {
        File.WriteAllText(In("case.toml"), text);
        return In("case.toml");
    }
}
