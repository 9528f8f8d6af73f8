using System.Globalization;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace QlgGates.Cli.Scenarios;

/// <summary>A <c>--set KEY=VALUE</c>, which takes the place of what the file says.</summary>
/// <param name="Key">A dotted name in its plain spelling, such as <c>particle.0.momentum</c>.</param>
/// <param name="Value">The value as TOML has it, or as text without quotes.</param>
internal sealed partial record Setting(string Key, string Value)
{
    public const string Option = "--set";

    public static Setting[] ParseAll(IEnumerable<string> arguments)
    {
        Setting[] settings = [.. arguments.Select(Parse)];
        return settings.CountBy(setting => setting.Key).FirstOrDefault(key => key.Value > 1).Key is { } twice
            ? throw new InputException($"{Option} gives {twice} twice.")
            : settings;
    }

    public static string PlainKey(string key) =>
        key.Trim().ToLowerInvariant().Replace('-', '_').Replace('[', '.').Replace("]", "", StringComparison.Ordinal);

    public static JsonArray ToJson(IEnumerable<Setting> settings) => [.. settings.Select(setting => (JsonNode)$"{setting}")];

    public override string ToString() => $"{Key}={Value}";

    /// <summary>Writes the value into a scenario's tree, with any tables that lead to it.</summary>
    public void ApplyTo(Node tree)
    {
        if (Value.Split(':') is [_, _, _] range && range.All(part => Numeral.Read(part) is not null) && Key != "title")
        {
            throw new InputException($"{Option} {this} is a range. One run takes one value, and qlg sweep takes ranges.");
        }

        string[] parts = Key.Split('.');
        Node Made(string key, object value) => new($"{Option} {Key}={Node.Shortened(Value)}", 0, key, value);
        Node parent = tree;
        for (int i = 0; i < parts.Length; i++)
        {
            bool isLast = i == parts.Length - 1,
                isIndex = parts[i].All(char.IsAsciiDigit);
            if (parent.List is { } list && PlaceIn(list, parts[i]) is >= 0 and var place)
            {
                parent = list[place] = isLast ? Read(Made(parent.Key, Value)) : list[place];
                continue;
            }

            // A list of one table needs no index, and a lone table may have one.
            parent = parent.List is [{ Table: not null } only] && !isIndex ? only : parent;
            if (parent.Table is { } table && !isIndex)
            {
                parent = table[parts[i]] = isLast
                    ? Read(Made(parts[i], Value))
                    : table.GetValueOrDefault(parts[i]) ?? Made(parts[i], new Dictionary<string, Node>());
            }
            else if (parent.Table is null || parts[i] != "0" || isLast)
            {
                throw Made(Key, Value).Error(NoSuchPart(parent, string.Join('.', parts[..i]), parts[i]));
            }
        }
    }

    private static Setting Parse(string argument) =>
        argument.Split('=', 2) is [var key, var value] && DottedName().IsMatch(PlainKey(key)) && value.Trim() != ""
            ? new Setting(PlainKey(key), value.Trim())
            : throw new InputException(
                $"{Option} needs a dotted key and a value, such as lattice.mass=0.5, but has '{Node.Shortened(argument)}'."
            );

    private static int PlaceIn(List<Node> list, string part) =>
        int.TryParse(part, NumberStyles.None, provider: null, out int index)
            ? (index < list.Count ? index : -1)
            : list.FindIndex(entry =>
                entry.Table?.GetValueOrDefault("name")?.Value is string name
                && name.Equals(part, StringComparison.OrdinalIgnoreCase)
            );

    private static string NoSuchPart(Node parent, string path, string part) =>
        parent.List is { } list
            ? $"{path} has {list.Count} entries, counted from 0, and '{part}' is none of them. Name one, as in {path}.0."
        : parent.Table is null ? $"{path} is a single value, so it has no '{part}'. Set {path} itself."
        : $"{(path == "" ? "the scenario" : path)} is no list, so it has no entry {part}.";

    /// <summary>What cannot start a number, a list, a table or a quotation is text, as are a title, a name and a path.</summary>
    private static Node Read(Node text)
    {
        string value = (string)text.Value;
        bool isQuoted = value is ['"' or '\'', ..],
            isText = text.Key is "title" or "name" or "state" || char.IsLetter(value[0]);
        return (isText && !isQuoted) || value.Contains('\n')
            ? text
            : new TomlTree(text.File).Parse($"\"{text.Key}\" = {value}").Required(text.Key);
    }

    [GeneratedRegex(@"^\w+(\.\w+){0,15}\z")]
    private static partial Regex DottedName();
}
