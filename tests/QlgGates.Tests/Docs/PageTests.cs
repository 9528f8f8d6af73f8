using System.Text.RegularExpressions;
using QlgGates.Cli.Scenarios;

namespace QlgGates.Tests.Docs;

public class PageTests
{
    private static readonly string[] Pages =
    [
        Path.Combine(Qlg.Repository, "README.md"),
        .. Directory.GetFiles(Path.Combine(Qlg.Repository, "docs"), "*.md"),
    ];

    [Fact]
    public void EveryCSharpBlockIsCodeThatATestRuns()
    {
        static string Statements(string code) =>
            string.Join(
                '\n',
                code.Split('\n').Select(line => line.Trim()).Where(line => line != "" && !Regex.IsMatch(line, @"^using [\w.]+;$"))
            );
        string tested = Statements(
            string.Concat(
                ((string[])["QlgGates.Tests/Docs/Snippets.cs", "QlgGates.MpiTests/Program.cs"]).Select(file =>
                    File.ReadAllText(Path.Combine(Qlg.Repository, "tests", file))
                )
            )
        );
        Assert.NotEmpty(Blocks("csharp"));
        Assert.All(Blocks("csharp"), block => Assert.Contains(Statements(block), tested));
    }

    [Fact]
    public void EveryTomlBlockIsAScenario()
    {
        Assert.NotEmpty(Blocks("toml"));
        Assert.All(Blocks("toml"), block =>
            Assert.NotEmpty(ScenarioReader.Parse(block, "docs").WithOrbitals(orbitals => orbitals))
        );
    }

    [Fact]
    public void EveryLinkLeadsToAFile() =>
        Assert.All(Pages, page =>
            Assert.All(Regex.Matches(File.ReadAllText(page), @"\]\((?!http)([\w./-]+)[#)]"), link =>
                Assert.True(Path.Exists(Path.Combine(Path.GetDirectoryName(page), link.Groups[1].Value)), link.Value)
            )
        );

    private static string[] Blocks(string language) =>
        [
            .. Pages
                .SelectMany(page => Regex.Matches(File.ReadAllText(page), $"```{language}\n(.*?)```", RegexOptions.Singleline))
                .Select(block => block.Groups[1].Value),
        ];
}
