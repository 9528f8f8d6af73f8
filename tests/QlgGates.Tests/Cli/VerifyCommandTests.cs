namespace QlgGates.Tests.Cli;

public class VerifyCommandTests : ToolTest
{
    [Fact]
    public void TheStepIsProvenAndRunOnEveryBackend()
    {
        string output = Qlg.Run("verify", "--sites", "5").Succeeds().Output;
        Assert.Matches(@"Step, streams exchanged .* passed \W+ yes", output);
        Assert.All(["Dense", "Sparse", "Slater"], backend =>
            Assert.Matches($@"Agreement of Sector and {backend} .* passed \W+ no", output)
        );
        Assert.Contains("Step of free fermions", output);
        Assert.Contains("Tri-idempotence", output);
    }

    [Fact]
    public void TheGeneratorsAreThoseOfTheScenario()
    {
        string text = Lattice(
            "mass = [0.1, 0.2, 0.3, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1]\ngamma = 1.5\npotential = 0.2\ninteraction = 0.7"
        );
        string output = Qlg.Run("verify", Scenario(text)).Succeeds().Output;
        Assert.Contains("Collide generator, χ = 0.7", output);
        Assert.DoesNotContain("Tri-idempotence", output);
    }

    [Fact]
    public void AFailedCheckIsNamedAndFailsTheCommand()
    {
        // At such a potential, a double has too few digits left for the phases of that site's gate.
        Qlg lost = Qlg.Run("verify", Scenario(Lattice("mass = 0.6\npotential = [0, 0, 0, 0, 0, 0, 0, 1e9, 0]")));
        Assert.Equal(1, lost.Code);
        Assert.Matches("Collide gate and its formula .* FAILED", lost.Output);
        Assert.Equal(1, Qlg.Run("verify", "--tolerance", "1e-17").Code);
    }

    [Fact]
    public void TheToleranceMustBeANumberThatIsNotNegative()
    {
        Qlg.Run("verify", "--tolerance", "tight").IsBadInput("--tolerance", "'tight'");
        Qlg.Run("verify", "--tolerance", "-1").IsBadInput("tolerance", "-1");
    }

    [Fact]
    public void OneSiteHasNoStreams() =>
        Assert.DoesNotContain("SWAP generator", Qlg.Run("verify", "--sites", "1").Succeeds().Output);

    private static string Lattice(string keys) => Qlg.TwoParticles.Replace("sites = 16", "sites = 9").Replace("mass = 0.6", keys);
}
