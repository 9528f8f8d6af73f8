using System.CommandLine;
using QlgGates.Cli.Runs;
using QlgGates.Cli.Scenarios;
using QlgGates.Mpi;
using QlgGates.Simulation;

namespace QlgGates.Cli.Commands;

/// <summary><c>qlg resume</c>.</summary>
internal static class ResumeCommand
{
    public static Command Create(Terminal terminal)
    {
        var directory = new Argument<string>("dir") { Description = "The folder of a run that was stopped." };
        (Option<Backend?> backend, Option<int?> threads) = (Options.Backend(), Options.Threads());
        backend.Description =
            "How to store the state. The default is the run's own; sector and mpi follow whether MPI's launcher started this command.";
        var fromStart = new Option<bool>("--from-start") { Description = "Give up the checkpoint, and run from step 0." };
        Option<bool> ignoreDisk = Options.IgnoreDiskSpace();
        var command = new Command(
            "resume",
            Options.Describe("Finish a stopped run from its last checkpoint.", "qlg resume out/scattering")
        )
        {
            directory,
            backend,
            threads,
            fromStart,
            ignoreDisk,
        };
        command.SetAction(parsed =>
        {
            var folder = new ResultFolder(parsed.GetRequiredValue(directory));
            RunOrder stored = RunOrder.Read(folder);
            bool launched = Launcher.OffersMpi || (stored.Backend == Backend.Mpi && Launcher.SignOfSeveral is not null);
            RunOrder order = stored with
            {
                Backend =
                    parsed.GetValue(backend) is { } chosen and not Backend.Auto ? chosen
                    : stored.Backend is Backend.Sector or Backend.Mpi ? (launched ? Backend.Mpi : Backend.Sector)
                    : stored.Backend,
            };
            return Job.Run(terminal, order.Backend == Backend.Mpi, parsed.GetValue(threads), job =>
            {
                // A complete run is not claimed, since its folder may be read-only. Other ranks read on only after the claim.
                using FolderClaim? claim = job.IsRoot && !folder.IsComplete ? FolderClaim.Of(folder) : null;
                if (job.Any(job.IsRoot && (claim is null || folder.IsComplete)))
                {
                    job.OnRoot(() => terminal.Output.WriteLine($"The run in {folder.Path} is complete already."));
                    return ExitCode.Done;
                }

                if (RunOrder.Read(folder) != stored)
                {
                    throw new InputException($"Another run has just replaced the one in {folder.Path}.");
                }

                Scenario scenario = ScenarioReader.Parse(order.ScenarioText, order.ScenarioFile);
                if (job.IsRoot && !parsed.GetValue(ignoreDisk))
                {
                    new Footprint(scenario, order.Steps, order.Backend, order.Compare, job.Ranks, job.RanksOnThisMachine)
                        .Output(order)
                        .RequireRoom(folder, started: true);
                }

                return new Runner(job, scenario, order, folder).Resume(parsed.GetValue(fromStart));
            });
        });
        return command;
    }
}
