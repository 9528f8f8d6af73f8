using System.CommandLine;
using QlgGates.Cli.Runs;
using QlgGates.Cli.Scenarios;
using QlgGates.Simulation;

namespace QlgGates.Cli.Commands;

/// <summary><c>qlg run</c> and <c>qlg compare</c>.</summary>
internal static class RunCommand
{
    public static Command Create(Terminal terminal, bool compare)
    {
        (Argument<string> file, Option<Backend?> backend, Option<bool> force) = (
            Options.Scenario(),
            Options.Backend(),
            Options.Force()
        );
        (Option<int?> threads, Option<int?> steps) = (Options.Threads(), Options.Steps());
        Option<string> output = Options.Out("The folder for the results. The default is a new one under out/.", "DIR");
        Option<int?> checkpointEvery = Options.Count(
            "--checkpoint-every",
            "Leave a checkpoint for `qlg resume` about every N steps.",
            least: 1
        );
        var saveState = new Option<bool>("--save-state") { Description = "Write the final state to state.h5." };
        var dryRun = new Option<bool>("--dry-run")
        {
            Description = "Print the dimension, the memory and the size of the output, and stop.",
        };
        Option<bool> ignoreDisk = Options.IgnoreDiskSpace();
        string description = compare
            ? Options.Describe(
                "Run a scenario's particles together and one by one, and show the difference.",
                "qlg compare scattering.toml --out results"
            )
            : Options.Describe(
                "Run a scenario, and write its densities, figures and report.",
                "qlg run scattering.toml --steps 500 --save-state"
            );
        var command = new Command(compare ? "compare" : "run", description)
        {
            file,
            output,
            backend,
            threads,
            steps,
            saveState,
            checkpointEvery,
            dryRun,
            force,
            ignoreDisk,
        };
        command.SetAction(parsed =>
        {
            Backend wanted = parsed.GetValue(backend) ?? Backend.Auto;
            return Job.Run(terminal, wanted == Backend.Mpi, parsed.GetValue(threads), job =>
            {
                Scenario scenario = ScenarioReader.Load(parsed.GetRequiredValue(file));
                job.OnRoot(() => scenario.Warnings.ToList().ForEach(text => terminal.Error.WriteLine($"Warning: {text}")));
                var footprint = new Footprint(
                    scenario,
                    scenario.StepsOr(parsed.GetValue(steps)),
                    wanted,
                    compare,
                    job.Ranks,
                    job.RanksOnThisMachine
                );
                var order = new RunOrder(
                    compare,
                    scenario.File,
                    scenario.Text,
                    footprint.Steps,
                    footprint.Backend,
                    parsed.GetValue(saveState),
                    parsed.GetValue(checkpointEvery)
                )
                {
                    OnSublattices = footprint.OnSublattices,
                    SavedAs = footprint.SavedAs,
                };
                if (job.IsRoot && footprint.Advice is { } advice)
                {
                    terminal.Error.WriteLine($"Note: {advice}");
                }

                (string? chosen, string name) = (parsed.GetValue(output), Path.GetFileNameWithoutExtension(scenario.File));
                var folder = ResultFolder.For(chosen, name);
                if (job.IsRoot && parsed.GetValue(dryRun))
                {
                    terminal.PrintTable(["Dry run", scenario.Title], footprint.Rows(order, OutputSize.Available(folder)));
                }

                footprint.RequireRoom();
                using FolderClaim? claim =
                    job.IsRoot && !parsed.GetValue(dryRun)
                        ? FolderClaim.ForNewResults(chosen, name, parsed.GetValue(force))
                        : null;
                folder = claim?.Folder ?? folder;
                if (job.IsRoot && !parsed.GetValue(ignoreDisk))
                {
                    footprint.Output(order).RequireRoom(folder, started: false);
                }

                return parsed.GetValue(dryRun)
                    ? ExitCode.Done
                    : new Runner(job, scenario, order, folder).Start(parsed.GetValue(force));
            });
        });
        return command;
    }
}
