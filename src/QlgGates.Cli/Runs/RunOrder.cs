using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using QlgGates.Cli.Commands;
using QlgGates.Simulation;

namespace QlgGates.Cli.Runs;

/// <summary>
/// All that decides a run's results. It is kept as run.json, so that <c>qlg resume</c> needs nothing but the folder.
/// </summary>
internal sealed record RunOrder(
    bool Compare,
    string ScenarioFile,
    string ScenarioText,
    int Steps,
    Backend Backend,
    bool SaveState,
    int? CheckpointEvery
)
{
    private const int FormatVersion = 2;

    /// <summary>Whether each checkpoint of the run has a label. In format version 1, one may have none.</summary>
    public bool LabelsCheckpoints { get; private init; } = true;

    /// <summary>Whether a sector stores only the block of the start's particle number on each sublattice.</summary>
    public bool OnSublattices
    {
        get => field && Backend == Backend.Sector;
        init;
    }

    /// <summary>The backend whose form state.h5 takes, if not the register's own.</summary>
    public Backend? SavedAs { get; init; }

    public string Command => Compare ? "compare" : "run";

    public static RunOrder Read(ResultFolder folder)
    {
        string path = folder[ResultFolder.Order];
        if (!File.Exists(path))
        {
            throw new InputException($"{folder.Path} holds no run to resume: there is no {ResultFolder.Order}.");
        }

        try
        {
            using var document = JsonDocument.Parse(File.ReadAllText(path));
            int version = document.RootElement.TryGetProperty("format_version", out JsonElement stored)
                ? stored.GetInt32()
                : throw new FormatException("it has no format_version.");
            if (version is < 1 or > FormatVersion)
            {
                throw new InputException(
                    $"{path} has format version {version}, but this qlg reads versions 1 to {FormatVersion}. A newer run needs a newer qlg."
                );
            }

            JsonElement Get(string key) =>
                document.RootElement.TryGetProperty(key, out JsonElement value)
                    ? value
                    : throw new FormatException($"format version {version} needs the key '{key}'.");
            bool Has(string key) =>
                document.RootElement.TryGetProperty(key, out JsonElement value) && value.ValueKind != JsonValueKind.Null;
            string Text(string key) => Get(key).GetString() ?? throw new FormatException($"{key} is null.");
            return new RunOrder(
                Text("command") == "compare",
                Text("scenario_file"),
                Text("scenario_text"),
                Math.Max(0, Get("steps").GetInt32()),
                Enum.Parse<Backend>(Text("backend"), ignoreCase: true),
                Get("save_state").GetBoolean(),
                Get("checkpoint_every").ValueKind == JsonValueKind.Null ? null : Math.Max(1, Get("checkpoint_every").GetInt32())
            )
            {
                LabelsCheckpoints = version >= 2,
                OnSublattices = Has("sublattices") && Get("sublattices").GetBoolean(),
                SavedAs = Has("saved_as") ? Enum.Parse<Backend>(Text("saved_as"), ignoreCase: true) : null,
            };
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException or FormatException or ArgumentException)
        {
            throw new InputException($"{path} is damaged: {error.Message}");
        }
    }

    /// <summary>
    /// Stands for all that decides the numbers beyond rounding. The backend, and which states are saved, may change on resuming.
    /// Stored checkpoints hold it, so it must stay the same for the same run.
    /// </summary>
    public string Digest() =>
        Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes($"{Command}\n{Steps}\n{ScenarioText}")));

    public JsonObject ToJson() =>
        new()
        {
            ["format_version"] = FormatVersion,
            ["command"] = Command,
            ["steps"] = Steps,
            ["backend"] = Options.NameOf(Backend),
            ["sublattices"] = OnSublattices,
            ["saved_as"] = SavedAs is { } form ? Options.NameOf(form) : null,
            ["save_state"] = SaveState,
            ["checkpoint_every"] = CheckpointEvery,
            ["scenario_file"] = Path.GetFileName(ScenarioFile),
            ["scenario_text"] = ScenarioText,
        };
}
