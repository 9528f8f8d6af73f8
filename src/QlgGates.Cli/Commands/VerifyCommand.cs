using System.CommandLine;
using System.Globalization;
using QlgGates.Cli.Scenarios;
using QlgGates.Dirac;
using QlgGates.Verification;

namespace QlgGates.Cli.Commands;

/// <summary><c>qlg verify</c>: the library's checks on one lattice.</summary>
internal static class VerifyCommand
{
    public static Command Create(Terminal terminal)
    {
        var file = new Argument<string?>("scenario")
        {
            Description = "A scenario whose lattice to check. Without one, the lattice is uniform.",
            Arity = ArgumentArity.ZeroOrOne,
        };
        Option<int?> sites = Options.Count(
            "--sites",
            "The sites of the uniform lattice. The default is 4.",
            least: 1,
            most: ScenarioLimits.Sites
        );
        Option<string[]> set = Options.Set();
        var mass = new Option<string>("--mass") { Description = "Its mass. The default is 0.4.", HelpName = "M" };
        var tolerance = new Option<string>("--tolerance")
        {
            Description = "The largest residual that passes. The default is 1e-12.",
            HelpName = "T",
        };
        var command = new Command(
            "verify",
            Options.Describe(
                "Check anticommutation, unitarity and the backends on a lattice.",
                "qlg verify --sites 32 --mass 0.6"
            )
        )
        {
            file,
            set,
            sites,
            mass,
            tolerance,
        };
        command.SetAction(parsed =>
        {
            DiracTorus lattice = parsed.GetValue(file) is { } path
                ? parsed.GetValue(sites) is null && parsed.GetValue(mass) is null
                    ? ScenarioReader.Load(path, parsed.Settings(set)).Lattice
                    : throw new InputException("Give either a scenario, or --sites and --mass.")
                : parsed.Settings(set) is []
                    ? new DiracTorus(new Torus(parsed.GetValue(sites) ?? 4), Number(mass, parsed, "0.4"))
                    : throw new InputException("--set needs a scenario.");
            (string Subject, CheckResult Result)[] checks =
            [
                .. new LatticeChecks(lattice, Number(tolerance, parsed, "1e-12")).All(),
            ];
            terminal.PrintTable(
                ["Subject", "Check", "Method", "Residual", "Tolerance", "Result", "Proven"],
                checks.Select(check =>
                    (string[])
                        [
                            check.Subject,
                            check.Result.Name,
                            $"{check.Result.Method}: {check.Result.Scope}",
                            $"{check.Result.Residual:0.#e0}",
                            $"{check.Result.Tolerance:0.#e0}",
                            check.Result.Passed ? "passed" : $"FAILED: {check.Result.WorstOffender}",
                            check.Result.Proven ? "yes" : "no",
                        ]
                )
            );
            return checks.All(check => check.Result.Passed) ? ExitCode.Done : ExitCode.Failed;
        });
        return command;
    }

    private static double Number(Option<string> option, ParseResult parsed, string example) =>
        double.TryParse(parsed.GetValue(option) ?? example, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
            ? value
            : throw new InputException(
                $"{option.Name} must be a number with a decimal point, such as {example}, but is '{parsed.GetValue(option)}'."
            );
}
