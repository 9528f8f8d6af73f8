using System.Numerics;
using System.Text.Json.Nodes;

namespace QlgGates.Cli.Scenarios;

/// <summary>A value of a scenario file that knows its key and its line, so that every error can name them.</summary>
/// <param name="File">The file's name.</param>
/// <param name="Line">The line, counted from 1.</param>
/// <param name="Key">The key, in lower case.</param>
/// <param name="Value">A double, a string, a list of nodes, or a table of nodes by key.</param>
internal sealed record Node(string File, int Line, string Key, object Value)
{
    /// <summary>A number with a point or an exponent, as the file has it.</summary>
    public string? Written { get; init; }

    /// <summary>Whether this is meant as a number. It may be text, such as pi/2, and may still prove unreadable.</summary>
    public bool IsNumber => Value is double || (Value is string text && Numeral.IsMeant(text));

    public bool IsText => Value is string && !IsNumber;

    public List<Node>? List => Value as List<Node>;

    public Dictionary<string, Node>? Table => Value as Dictionary<string, Node>;

    private string Shown =>
        Value switch
        {
            double number => Shortened(Written ?? $"{number}"),
            string text => $"\"{Shortened(text)}\"",
            _ => List is { } list ? $"a list of {list.Count}" : "a table",
        };

    private double? AsNumber => Value is string text ? Numeral.Read(text) : Value as double?;

    /// <summary>A table's entry, or null.</summary>
    public Node? this[string key] => (Table ?? throw MustBe("a table")).GetValueOrDefault(key);

    public static string Shortened(string text) => text.Length > 40 ? text[..40] + "…" : text;

    public string Remark(string text) => $"{File}:{Line}: {text}";

    public InputException Error(string cause) => new(Remark(cause));

    public InputException MustBe(string rule, string? advice = null) =>
        Error($"{Key} must be {rule}, but is {Shown}.{(advice is null ? "" : " " + advice)}");

    public Node Required(string key) => this[key] ?? throw Error($"{Key} needs the key '{key}'.");

    /// <summary>This table, once it is known to have no key but these.</summary>
    public Node Only(params string[] keys) =>
        (Table ?? throw MustBe("a table")).Values.FirstOrDefault(entry => !keys.Contains(entry.Key)) is { } unknown
            ? throw unknown.Error($"unknown key '{unknown.Key}' in {Key}. {Spelling.Advice(unknown.Key, keys)}")
            : this;

    public double Number() =>
        AsNumber is { } number && double.IsFinite(number)
            ? number
            : throw MustBe("a finite number", Value is string text && AsNumber is null ? Numeral.Advice(text) : null);

    public int Count(int least, int most = int.MaxValue)
    {
        // Only TOML's own 1.000 is surely one. No other advice is given: 1,5 is neither 15 nor a count.
        string? digits = Numeral.Ungrouped(Written ?? Value as string ?? "");
        double? read = digits is null || Value is double ? AsNumber : null;
        return read is { } number && double.IsInteger(number) && number >= least && number <= most
            ? (int)number
            : throw MustBe(
                $"a whole number from {least} to {most}",
                digits is null ? null : $"If its digits are grouped in thousands, write {digits}."
            );
    }

    public Complex Complex() =>
        List is [var real, var imaginary] ? new Complex(real.Number(), imaginary.Number())
        : IsNumber ? Number()
        : throw MustBe("a number or a pair [re, im]");

    public string Text() => Value as string ?? throw MustBe("text in quotes");

    /// <summary>Which of some names this is, in any letter case.</summary>
    public string OneOf(params string[] names)
    {
        string given = Spelling.Plain(Value as string ?? throw MustBe($"one of {string.Join(", ", names)}"));
        return names.Contains(given) ? given : throw Error($"unknown {Key} {Shown}. {Spelling.Advice(given, names)}");
    }

    public List<Node> ListOf(int length, string each) =>
        List is { } list && list.Count == length
            ? list
            : throw MustBe(
                $"a list of {length} values, one a {each}",
                List is null ? null : "Commas part the values, and decimals take a point."
            );

    /// <summary>Runs a library call, and gives any argument that it refuses this node's place.</summary>
    public T Blame<T>(Func<T> call)
    {
        try
        {
            return call();
        }
        catch (ArgumentException refusal)
        {
            throw Error(InputException.Cause(refusal));
        }
    }

    /// <summary>The value as JSON, with names in their plain spelling.</summary>
    public JsonNode ToJson() =>
        Value switch
        {
            string text when Key == "title" => JsonValue.Create(text),
            _ when AsNumber is { } number => JsonValue.Create(number),
            string text => JsonValue.Create(Spelling.Plain(text)),
            List<Node> list => new JsonArray([.. list.Select(item => item.ToJson())]),
            _ => new JsonObject(Table!.Select(entry => KeyValuePair.Create(entry.Key, (JsonNode?)entry.Value.ToJson()))),
        };
}
