using System.CommandLine;
using System.Text;
using QlgGates.Circuits;
using QlgGates.Cli.Scenarios;
using QlgGates.Formats;

namespace QlgGates.Cli.Commands;

/// <summary><c>qlg export</c>: a scenario's preparation and steps as OpenQASM.</summary>
internal static class ExportCommand
{
    public static Command Create(Terminal terminal)
    {
        (Argument<string> file, Option<int?> steps, Option<bool> force) = (Options.Scenario(), Options.Steps(), Options.Force());
        Option<string> output = Options.Out("The file to write. The default is standard output.", "FILE");
        Option<string> version = new Option<string>("--qasm")
        {
            Description = "The version of OpenQASM.",
            DefaultValueFactory = _ => "3",
        }.AcceptOnlyFromAmong("2", "3");
        var shallow = new Option<bool>("--shallow")
        {
            Description = "Write the planner's form, two layers a step, in place of the paper's gates.",
        };
        string description = Options.Describe(
            "Write a scenario as an OpenQASM program, state preparation included.",
            "qlg export scattering.toml --steps 4 --shallow --qasm 2 --out step.qasm"
        );
        var command = new Command("export", description) { file, output, version, shallow, steps, force };
        command.SetAction(parsed =>
        {
            Scenario scenario = ScenarioReader.Load(parsed.GetRequiredValue(file));

            // The line about the cost must not end up in the program.
            string? path = parsed.GetValue(output) is var named and not ("/dev/stdout" or "/dev/fd/1") ? named : null;
            Options.RequireNew(path ?? "", parsed.GetValue(force));
            bool inModes = scenario.Particles.All(particle => particle.Mode is not null);
            int[] occupied = [.. scenario.Particles.Select((particle, index) => inModes ? particle.Mode!.Value : index)];
            Circuit? preparation = inModes
                ? null
                : scenario.WithOrbitals(orbitals => Circuit.PrepareSlater(scenario.Lattice.Modes, orbitals));
            QasmProgram program = OpenQasm.Export(
                scenario.Lattice.Step(),
                parsed.GetValue(version) == "2" ? QasmVersion.Two : QasmVersion.Three,
                occupied,
                parsed.GetValue(shallow),
                scenario.StepsOr(parsed.GetValue(steps)),
                preparation
            );

            string counts = string.Join(", ", program.GateCounts.Select(pair => $"{pair.Value:N0} {pair.Key}"));
            string cost =
                $"{scenario.Lattice.Modes:N0} qubits, {program.GateCounts.Values.Sum():N0} gates ({counts}), depth {program.Depth:N0}.";
            if (path is null)
            {
                terminal.Output.Write(program.Text);
                terminal.Error.WriteLine(cost);
            }
            else
            {
                AtomicFile.Write(path, stream => stream.Write(Encoding.UTF8.GetBytes(program.Text)));
                terminal.Output.WriteLine($"Wrote {path}: {cost}");
            }
        });
        return command;
    }
}
