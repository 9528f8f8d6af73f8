using System.CommandLine;
using QlgGates.Cli.Runs;
using QlgGates.Simulation;

namespace QlgGates.Cli.Commands;

/// <summary>The options that <c>run</c>, <c>compare</c> and <c>sweep</c> share.</summary>
internal sealed class RunFlags
{
    private readonly Option<Backend?> _backend = Options.Backend();
    private readonly Option<int?> _steps = Options.Steps();
    private readonly Option<bool> _saveState = Options.SaveState();
    private readonly Option<int?> _checkpointEvery = Options.Count(
        "--checkpoint-every",
        "Leave a checkpoint for `qlg resume` about every N steps.",
        least: 1
    );
    private readonly Option<SeriesForm?> _series = Options.Choice<SeriesForm>(
        "--series",
        "form of series",
        "How to write densities. The default, auto, takes HDF5 where a CSV file could pass 1 GB."
    );
    private readonly FigureFlags _figures;

    public RunFlags(Command command)
    {
        Array.ForEach<Option>([Out, _backend, Threads, _steps, _saveState, _checkpointEvery, _series], command.Add);
        _figures = new FigureFlags(command);
        Array.ForEach<Option>([DryRun, Force, IgnoreDiskSpace], command.Add);
    }

    public Option<string> Out { get; } = Options.Out("The folder for the results. The default is a new one under out/.", "DIR");

    public Option<int?> Threads { get; } = Options.Threads();

    public Option<bool> DryRun { get; } =
        new("--dry-run") { Description = "Print the dimension, the memory and the size of the output, and stop." };

    public Option<bool> Force { get; } = Options.Force();

    public Option<bool> IgnoreDiskSpace { get; } = Options.IgnoreDiskSpace();

    public RunRequest Read(ParseResult parsed, bool compare) =>
        new(
            compare,
            parsed.GetValue(_steps),
            parsed.GetValue(_backend) ?? Backend.Auto,
            parsed.GetValue(_saveState),
            parsed.GetValue(_checkpointEvery),
            parsed.GetValue(_series) ?? SeriesForm.Auto,
            _figures.Read(parsed)
        );
}
