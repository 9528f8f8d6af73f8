using System.Globalization;
using PureHDF;
using QlgGates.Formats;

namespace QlgGates.Tests.Cli;

public class SublatticeRunTests : ToolTest
{
    private const string Packets = """
        [lattice]
        sites = 16
        mass = 0.6

        [[particle]]
        center = 4
        width = 1.5
        momentum = 0.7
        sublattice = "odd"

        [[particle]]
        center = 11
        width = 1.5
        momentum = -0.7
        sublattice = "odd"

        [run]
        steps = 9

        """;

    [Theory]
    [InlineData(Qlg.TwoParticles, 1)]
    [InlineData(Packets, 2)]
    public void AStartOnOneSublatticeGivesTheTablesAndTheSectorOfAPlainRun(string text, int version)
    {
        Qlg run = Qlg.Run("compare", Scenario(text), "--save-state", "--out", Out).Succeeds();
        Qlg.Run("compare", Scenario(text), "--save-state", "--out", In("plain"), "--backend", "sparse").Succeeds();
        Assert.Matches(@"Stored on sublattices\W+120\b", run.Output);
        foreach (string table in (string[])["density.csv", "comparison.csv"])
        {
            Close.To(Numbers(Path.Combine(In("plain"), table)), Numbers(Path.Combine(Out, table)), 1e-11);
        }

        using Register state = StateFile.Load(Path.Combine(Out, "state.h5")),
            plain = StateFile.Load(Path.Combine(In("plain"), "state.h5"));
        Close.To(plain.Amplitudes(2), state.Amplitudes(2));
        using var file = H5File.OpenRead(Path.Combine(Out, "state.h5"));
        Assert.Equal(version, file.Attribute("format_version").Read<int>());
        Assert.Equal([496UL], file.Dataset("sectors/2").Space.Dimensions);
    }

    [Fact]
    public void FourParticlesOnThePapersRingNeedUnderThreeGigabytes()
    {
        string particles = string.Concat(
            ((int[])[20, 80, 140, 200]).Select(site => $"[[particle]]\nsite = {site}\nspin = \"up\"\n")
        );
        Qlg run = Qlg.Run("run", Scenario($"[lattice]\nsites = 256\nmass = 0.4\n{particles}[run]\nsteps = 100\n"), "--dry-run");
        Assert.Matches(@"Stored on sublattices\W+174,792,640\b", run.Output);
        Assert.Matches(@"Memory needed\W+2\.8 GB", run.Output);
    }

    private static double[] Numbers(string table) =>
        [
            .. File.ReadLines(table)
                .Skip(1)
                .SelectMany(line => line.Split(','))
                .Select(cell => double.Parse(cell, CultureInfo.InvariantCulture)),
        ];
}
