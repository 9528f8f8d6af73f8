using System.Globalization;
using System.Text;
using QlgGates.Cli.Scenarios;

namespace QlgGates.Tests.Cli;

public class ScenarioTests : ToolTest
{
    private const string Clean = Qlg.TwoParticles;

    public static TheoryData<byte[]> SavedForms =>
        [
            [.. Encoding.UTF8.Preamble, .. Encoding.UTF8.GetBytes(Clean)],
            [.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes(Clean.ReplaceLineEndings("\r\n"))],
            [.. Encoding.BigEndianUnicode.Preamble, .. Encoding.BigEndianUnicode.GetBytes(Clean)],
            Encoding.Unicode.GetBytes(Clean),
            [.. "# Schr"u8, 0xF6, 0x92, 0x81, .. "dinger [[[ \" \n"u8, .. Encoding.UTF8.GetBytes(Clean)],
            Encoding.UTF8.GetBytes(Clean.ReplaceLineEndings("\r")),
            Encoding.UTF8.GetBytes(Clean.ToUpperInvariant()),
            Encoding.UTF8.GetBytes(Clean.Replace("= 16", "= 16.0").Replace("= 12", "=\u00A01.2e1").Replace("= 4", "= 4.0")),
            "lattice = { sites = 16, mass = 0.6 }\nparticle = [{ site = 4, spin = 'up' }, { site = 8, spin = '''down''' }]\nrun.steps = 12"u8.ToArray(),
        ];

    [Theory]
    [MemberData(nameof(SavedForms))]
    public void AFileAsPeopleSaveItIsTheCleanScenario(byte[] saved)
    {
        File.WriteAllBytes(In("saved.toml"), saved);
        Assert.Equal(
            ScenarioReader.Parse(Clean, "").Tree.ToJson().ToJsonString(),
            ScenarioReader.Load(In("saved.toml")).Tree.ToJson().ToJsonString()
        );
    }

    [Theory]
    [InlineData("de-DE")]
    [InlineData("tr-TR")]
    public void TheLocaleChangesNothing(string locale)
    {
        Qlg.Run("run", Scenario(), "--out", In("plain")).Succeeds();
        var culture = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        culture.NumberFormat.NumberDecimalSeparator = ",";
        CultureInfo.CurrentCulture = culture;
        Qlg.Run("run", Scenario(), "--out", In("comma")).Succeeds();
        Qlg.Finish(
                Qlg.Start(
                    [.. Qlg.Command, "run", Scenario(Clean.ToUpperInvariant()), "--out", Out],
                    ("LC_ALL", locale.Replace('-', '_') + ".UTF-8")
                )
            )
            .Succeeds();
        Assert.All([Out, In("comma")], folder =>
            Assert.Equal(File.ReadAllText(In("plain/density.csv")), File.ReadAllText(Path.Combine(folder, "density.csv")))
        );
    }

    [Theory]
    [InlineData("mass = 0.6", "mass = 0,6", 3, "decimal comma")]
    [InlineData("mass = 0.6", "mass = nan", 3, "nan")]
    [InlineData("mass = 0.6", "mass = NaN", 3, "NaN")]
    [InlineData("mass = 0.6", "mass = -inf", 3, "finite")]
    [InlineData("mass = 0.6", "mass = true", 3, "true")]
    [InlineData("mass = 0.6", "mass = [0.1, 0.2]", 3, "a list of 16 values")]
    [InlineData("mass = 0.6", "mas = 0.6", 3, "Did you mean 'mass'")]
    [InlineData("mass = 0.6", "mass = 0.6\nMASS = 1", 4, "twice")]
    [InlineData("mass = 0.6", "mass = 0.6\ngamma = 0.5", 4, "0.5")]
    [InlineData("mass = 0.6", "mass = 0.6\ninteraction = \"fre\"", 4, "Did you mean 'free'")]
    [InlineData("mass = 0.6", "mass = { profile = \"wel\" }", 3, "Did you mean 'well'")]
    [InlineData("mass = 0.6", "mass = { profile = \"linear\", height = 1 }", 3, "'height'")]
    [InlineData("mass = 0.6", "", 1, "needs the key 'mass'")]
    [InlineData("sites = 16", "sites = 16.5", 2, "16.5")]
    [InlineData("sites = 16", "sites = 20000000", 2, "16777216")]
    [InlineData("site = 8", "site = 16", 10, "from 0 to 15, but is 16")]
    [InlineData("site = 8\nspin = \"down\"", "site = 4\nspin = \"up\"", 9, "two particles are in one mode")]
    [InlineData("site = 8\nspin = \"down\"", "center = 4\nwidth = 1e-9\nspin = \"up\"", 9, "combination of those before")]
    [InlineData("site = 8\nspin = \"down\"", "center = -1\nwidth = 2", 10, "on the lattice")]
    [InlineData("site = 8\nspin = \"down\"", "well_level = 0", 9, "needs 'from'")]
    [InlineData("site = 8", "site = 8\nwidth = 2", 11, "does not belong")]
    [InlineData("spin = \"up\"", "spin = up", 7, "in quotes")]
    [InlineData("[run]", "[rnu]", 13, "Did you mean 'run'")]
    [InlineData("steps = 12", "record_every = 1", 13, "--steps")]
    public void AMistakeGetsItsFileLineAndCause(string clean, string mistaken, int line, string cause)
    {
        Qlg.Run("run", Scenario(Clean.Replace(clean, mistaken)), "--out", Out).IsBadInput($"case.toml:{line}: ", cause);
        Assert.False(Directory.Exists(Out));
    }

    [Fact]
    public void InputBeyondTheLimitsIsRefused()
    {
        Qlg.Run("run", Scenario("a = " + new string('[', 200_000))).IsBadInput("16 deep");
        Qlg.Run("run", Scenario(string.Join('.', Enumerable.Repeat('a', 50_000)) + " = 1")).IsBadInput("16 parts");
        Qlg.Run("run", Scenario(new string(' ', 17 << 20))).IsBadInput("16,777,216 bytes");
        Qlg.Run("run", Scenario("")).IsBadInput("'lattice'");
    }

    [Fact]
    public void ProfilesHaveTheirShapes()
    {
        static LatticeFields Lattice(string fields) =>
            ScenarioReader.Parse($"[[particle]]\nwave_number = 0\n[lattice]\nsites = 4\n{fields}", "").Lattice.FieldsAt(0);
        Assert.Equal([2, 1, 1, 2], Lattice("mass = { profile = 'well', inside = 1, outside = 2, from = 1, to = 2 }").Mass);
        Assert.Equal([1, 1, 1, 3], Lattice("mass = 0\ngamma = { profile = 'barrier', height = 2, from = 3, to = 3 }").Gamma);
        Assert.Equal([5, 2, 1, 2], Lattice("[lattice.mass]\nprofile = 'harmonic'\nbase = 1\ncurvature = 2").Mass);
        Assert.Equal([-2, 0, 2, 4], Lattice("mass = 0\npotential = { profile = 'linear', slope = 2, center = 1 }").Potential);
    }

    [Fact]
    public void EveryKindOfParticleGivesItsOrbital()
    {
        static void Gives(string mass, string particle, Func<DiracLattice, Complex[]> expected)
        {
            Scenario scenario = ScenarioReader.Parse($"[lattice]\nsites = 6\nmass = {mass}\n[[particle]]\n{particle}", "");
            Close.To(expected(new DiracLattice(6, scenario.Lattice.FieldsAt(0).Mass.ToArray())), scenario.Particles[0].Orbital());
        }

        Gives("0.3", "wave_number = -2", lattice => lattice.PlaneWave(-2));
        Gives("0.3", "center = 2.5\nwidth = 1\nmomentum = 0.2", lattice => lattice.Packet(2.5, 1, 0.2));
        Gives("0.3", "center = 2\nwidth = 0.5\nspin = 'down'", lattice =>
            lattice.Orbital(site => (0, Math.Exp(-Math.Pow(site - 2, 2))))
        );
        Gives("{ profile = 'well', inside = 0.1, outside = 1.5, from = 1, to = 4 }", "well_level = 1", lattice =>
            lattice.WellState(1, 4, 1)
        );
        Gives("{ profile = 'harmonic', base = 0.5, curvature = 0.125 }", "oscillator_level = 2", lattice =>
            lattice.OscillatorState(3, 2, 2)
        );
        Gives("0.3", "orbital = [3, [0, 4], 0, 0, 0, 0, 0, 0, 0, 0, 0, 0]", _ => [0.6, new Complex(0, 0.8), .. new Complex[10]]);
    }
}
