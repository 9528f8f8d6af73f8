using System.CommandLine;
using System.Globalization;
using QlgGates.Cli.Scenarios;
using QlgGates.Simulation;

namespace QlgGates.Cli.Commands;

/// <summary>The arguments and options that several commands share.</summary>
internal static class Options
{
    public static string Describe(string what, string example) => $"{what}\nExample: {example}";

    public static Argument<string> Scenario() =>
        new("scenario") { Description = "A scenario file in TOML. `qlg new` writes one." };

    public static Option<string> Out(string description, string name) =>
        new("--out", "-o") { Description = description, HelpName = name };

    public static Option<bool> Force() => new("--force") { Description = "Replace earlier results." };

    public static Option<bool> IgnoreDiskSpace() =>
        new("--ignore-disk-space") { Description = "Go ahead even if the output may not fit on the disk." };

    public static Option<bool> SaveState() => new("--save-state") { Description = "Write the final state to state.h5." };

    public static Option<int?> Steps() => Count("--steps", "The number of steps, in place of the scenario's.", least: 0);

    public static Option<int?> Threads() => Count("--threads", "The most threads to use. The default is every core.", least: 1);

    public static Option<int?> Count(string name, string description, int least, int most = int.MaxValue) =>
        new(name)
        {
            Description = description,
            HelpName = "N",
            CustomParser = result =>
            {
                string text = result.Tokens[0].Value;
                if (
                    double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
                    && double.IsInteger(value)
                    && value >= least
                    && value <= most
                )
                {
                    return (int)value;
                }

                result.AddError($"{name} must be a whole number from {least} to {most}, but is '{text}'.");
                return null;
            },
        };

    public static Option<Backend?> Backend() =>
        Choice<Backend>("--backend", "backend", "How to store the state. The default, auto, takes sector where it fits.");

    public static Option<string[]> Set(
        string description = "Give a key of the scenario another value, such as lattice.mass=0.5. It may be repeated."
    ) => new(Setting.Option) { Description = description, HelpName = "KEY=VALUE" };

    public static Setting[] Settings(this ParseResult parsed, Option<string[]> set) =>
        Setting.ParseAll(parsed.GetValue(set) ?? []);

    /// <summary>An option that takes the name of one of an enumeration's values, in any letter case.</summary>
    public static Option<T?> Choice<T>(string name, string noun, string description)
        where T : struct, Enum
    {
        string[] names = [.. Enum.GetValues<T>().Select(NameOf)];
        return new(name)
        {
            Description = description,
            HelpName = string.Join('|', names),
            CustomParser = result =>
            {
                string text = result.Tokens[0].Value;
                if (names.Contains(text, StringComparer.OrdinalIgnoreCase))
                {
                    return Enum.Parse<T>(text, ignoreCase: true);
                }

                result.AddError($"There is no {noun} '{text}'. {Spelling.Advice(text, names)}");
                return null;
            },
        };
    }

    public static string NameOf<T>(T choice)
        where T : struct, Enum => choice.ToString().ToLowerInvariant();

    /// <summary>Refuses to replace a file without <c>--force</c>.</summary>
    public static void RequireNew(string path, bool force)
    {
        if (!force && Path.Exists(path))
        {
            throw new InputException($"{path} exists already. Choose another name with --out, or replace it with --force.");
        }
    }
}
