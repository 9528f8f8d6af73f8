using System.Text;
using System.Text.RegularExpressions;
using Tomlyn.Parsing;
using Tomlyn.Syntax;

namespace QlgGates.Cli.Scenarios;

/// <summary>Parses TOML into <see cref="Node"/>s whose keys are in lower case.</summary>
internal sealed partial class TomlTree(string file)
{
    /// <summary>Tables that only a longer header has named so far, as [a.b] names a. Their own header may still come.</summary>
    private readonly HashSet<Node> _implied = new(ReferenceEqualityComparer.Instance);

    public Node Parse(string text)
    {
        text = new TomlMender(text, file).Mend();
        DocumentSyntax document = SyntaxParser.Parse(text, file, validate: false);
        if (document.Diagnostics.FirstOrDefault(message => message.Kind == DiagnosticMessageKind.Error) is { } first)
        {
            string line = text.Split('\n').ElementAtOrDefault(first.Span.Start.Line) ?? "";
            throw NewTable(first.Span.Start.Line + 1, "").Error(Explain(line) ?? first.Message);
        }

        Node root = NewTable(1, "the scenario");
        Fill(root, document.KeyValues);
        foreach (TableSyntaxBase section in document.Tables)
        {
            (Node parent, string key, int line) = Locate(root, section.Name!, isHeader: true);
            Node table = NewTable(line, key);
            if (section is TableArraySyntax)
            {
                parent.Table!.TryAdd(key, new Node(file, line, key, new List<Node>()));
                (parent[key]!.List ?? throw Twice(table, parent)).Add(table);
            }
            else if (parent[key] is { } earlier && _implied.Remove(earlier))
            {
                parent.Table![key] = table = earlier with { Line = line };
            }
            else if (!parent.Table!.TryAdd(key, table))
            {
                throw Twice(table, parent);
            }

            Fill(table, section.Items);
        }

        return root;
    }

    /// <summary>The usual slips, in words that say what to write.</summary>
    private static string? Explain(string line) =>
        BareText().Match(line) is { Success: true } bare && Node.Shortened(bare.Groups[1].Value) is var word
            ? $"'{word}' is no finite number. If it is text, write it in quotes: \"{word}\"."
        : Prose().IsMatch(line) ? "this line is neither key = value nor a [table]. If it is a comment, start it with #."
        : !Ascii.IsValid(line)
            ? "this line has characters that cannot be read. Write straight quotes (\"), and save the file as UTF-8."
        : line.TrimEnd().EndsWith('=') ? "this key has no value."
        : null;

    private static InputException Twice(Node repeated, Node parent) =>
        repeated.Error(
            $"'{repeated.Key}' is given twice: first on line {parent[repeated.Key]!.Line}.{(repeated.Key is "particle" or "hole" or "region" or "curve" ? $" Write [[{repeated.Key}]] for each." : "")}"
        );

    private static string NameOf(BareKeyOrStringValueSyntax? key) =>
        ((key as BareKeySyntax)?.Key?.Text ?? (key as StringValueSyntax)?.Value ?? "").ToLowerInvariant().Replace('-', '_');

    [GeneratedRegex("""= ([\p{L}↑↓][^"'=,}]*?)\s*(?:[,}]|$)""")]
    private static partial Regex BareText();

    [GeneratedRegex(@"^\s*\p{L}[^=]*$")]
    private static partial Regex Prose();

    private Node NewTable(int line, string key) => new(file, line, key, new Dictionary<string, Node>());

    /// <summary>Follows a dotted key to the table that its last part belongs in.</summary>
    private (Node Parent, string Key, int Line) Locate(Node table, KeySyntax key, bool isHeader = false)
    {
        string[] parts = [NameOf(key.Key), .. key.DotKeys.Select(part => NameOf(part.Key))];
        int line = key.Span.Start.Line + 1;
        foreach (
            string part in parts.Length <= ScenarioLimits.Nesting
                ? parts[..^1]
                : throw new InputException($"{file}:{line}: a key may have at most {ScenarioLimits.Nesting} parts.")
        )
        {
            if (table.Table!.TryAdd(part, NewTable(line, part)) && isHeader)
            {
                _implied.Add(table[part]!);
            }

            Node next = table[part]!.List is [.., var last] ? last : table[part]!;
            table = next.Table is not null ? next : throw Twice(NewTable(line, part), table);
        }

        return (table, parts[^1], line);
    }

    private Node Fill(Node table, IEnumerable<KeyValueSyntax> entries)
    {
        foreach (KeyValueSyntax entry in entries)
        {
            (Node parent, string key, int line) = Locate(table, entry.Key!);
            Node value = Convert(entry.Value, key, line);
            if (!parent.Table!.TryAdd(key, value))
            {
                throw Twice(value, parent);
            }
        }

        return table;
    }

    private Node Convert(ValueSyntax? value, string key, int line) =>
        value switch
        {
            IntegerValueSyntax whole => new Node(file, line, key, (double)whole.Value),
            FloatValueSyntax number => new Node(file, line, key, number.Value) { Written = number.Token?.Text },
            BooleanValueSyntax flag => new Node(file, line, key, flag.Value),
            StringValueSyntax text => new Node(file, line, key, text.Value ?? ""),
            ArraySyntax list => new Node(
                file,
                line,
                key,
                list.Items.Select(item => Convert(item.Value, key, (item.Value?.Span.Start.Line + 1) ?? line)).ToList()
            ),
            InlineTableSyntax table => Fill(NewTable(line, key), table.Items.Select(item => item.KeyValue!)),
            _ => throw new InputException(
                $"{file}:{line}: '{key}' is '{value?.ToString().Trim()}', but a scenario has only numbers, text, true and false, lists and tables."
            ),
        };
}
