using System.Text.RegularExpressions;

namespace QlgGates.Cli.Scenarios;

/// <summary>Turns a scenario as it was typed or pasted into TOML with the same lines.</summary>
/// <remarks>
/// Comments and Markdown fences go, and so does a comma that ends a line. A number that TOML lacks, such as .5 or 1,000, is
/// put in quotes: only the key that it belongs to can say what it means. Deep nesting is refused, since a recursive parser
/// would overflow its stack on it.
/// </remarks>
internal sealed partial class TomlMender(string text, string file)
{
    private const string Bare = """[^"'\#\[\]{}=,\n]""";
    private const string Bracket = @"[\[\]{}]";
    private const string Whole = "[+-]?(?:0|[1-9](?:_?[0-9])*)";
    private const string Digits = "[0-9](?:_?[0-9])*";

    /// <summary>For each open bracket, whether it is a list's, rather than a header's or a table's.</summary>
    private readonly Stack<bool> _open = new();

    private bool _valueIsNext;

    private bool InList => _open.TryPeek(out bool isList) && isList;

    public string Mend() => Tokens().Replace(text, Mend);

    private static string Plain(string bare) => string.Create(bare.Length, bare, (plain, typed) =>
        {
            for (int i = 0; i < plain.Length; i++)
            {
                plain[i] = typed[i] switch
                {
                    '\u2212' or '\u2013' => '-',
                    '\u00A0' or '\u2009' or '\u202F' or '\u200B' or '\u3000' => ' ',
                    var other => other,
                };
            }
        });

    private string Mend(Match token)
    {
        bool isValue = _valueIsNext || InList;
        _valueIsNext = false;
        switch (token.Value[0])
        {
            case '"' or '\'':
                return token.Value;
            case '#':
                return "";
            case '[' or '{':
                _open.Push(isValue && token.Value == "[");
                return _open.Count <= ScenarioLimits.Nesting
                    ? token.Value
                    : throw Error(token, $"lists and tables may be nested at most {ScenarioLimits.Nesting} deep.");
            case ']' or '}':
                _open.TryPop(out _);
                return token.Value;
            case ',':
                return _open.Count == 0 ? "" : ",";
            case '=':
                string value = Value(token, token.Value[1..]);
                _valueIsNext = value == "";
                return "= " + value;
            default:
                return token.Groups["fence"].Success ? ""
                    : InList ? Value(token, token.Value)
                    : Plain(token.Value);
        }
    }

    private string Value(Match token, string typed)
    {
        string value = Plain(typed).Trim();
        if (TomlInteger().IsMatch(value))
        {
            return Numeral.Overflows(value)
                ? throw Error(token, $"{Node.Shortened(value)} is too large: a whole number in TOML has 64 bits with its sign.")
                : value;
        }

        return value is "True" or "TRUE" or "False" or "FALSE" ? value.ToLowerInvariant()
            : TomlFloat().IsMatch(value) || !StartOfNumber().IsMatch(value) ? value
            : $"\"{value.Replace(@"\", @"\\", StringComparison.Ordinal)}\"";
    }

    private InputException Error(Match token, string cause) =>
        new($"{file}:{text.AsSpan(0, token.Index).Count('\n') + 1}: {cause}");

    /// <summary>
    /// A fence; TOML's four kinds of string; a comment; a bracket; a comma that ends a line; an equals sign with any bare
    /// value, whose digits may be in groups; or other bare text.
    /// </summary>
    [GeneratedRegex(
        $""""""
            (?<fence>^[ \t]*(?>```+|~~~+)[ \t]*\w*[ \t]*$)
            |"""(?>[^\\"]+|\\[\s\S]|"(?!""))*(?:""""?"?)?|'''[\s\S]*?(?:''''?'?|\z)|"(?>[^\\"\n]+|\\.)*"?|'[^'\n]*'?
            |\#[^\n]*
            |{Bracket}
            |,(?=[ \t]*(?:\#|$))
            |={Bare}*(?:(?:,[ ]*|(?<=\d)')\d{Bare}*)*
            |{Bare}+
            """""",
        RegexOptions.Multiline | RegexOptions.IgnorePatternWhitespace
    )]
    private static partial Regex Tokens();

    [GeneratedRegex($"^(?:{Whole}|0x[0-9A-Fa-f_]+|0o[0-7_]+|0b[01_]+)$")]
    private static partial Regex TomlInteger();

    [GeneratedRegex($@"^(?:{Whole}(?:\.{Digits})?(?:[eE][+-]?{Digits})?|[+-]?(?:inf|nan))$")]
    private static partial Regex TomlFloat();

    [GeneratedRegex(@"^(?:[-+.,(\dπ]|pi\b|\w+\(|\w+\.pi\b)", RegexOptions.IgnoreCase)]
    private static partial Regex StartOfNumber();
}
