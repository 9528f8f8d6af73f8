using System.Globalization;
using QlgGates.Algebra;

namespace QlgGates.Formats;

/// <summary>The tokens of an OpenQASM 2 text, one at a time.</summary>
internal sealed class QasmTokens
{
    private readonly string _text;
    private int _end;

    public QasmTokens(string text)
    {
        ArgumentNullException.ThrowIfNull(text);
        _text =
            text.Length <= QasmLimits.TextLength
                ? text
                : throw ParseException.At(
                    text,
                    0,
                    $"A program may have at most {QasmLimits.TextLength:N0} characters, but has {text.Length:N0}."
                );
        Advance();
    }

    /// <summary>The token to be read next, or "" at the end.</summary>
    public string Current { get; private set; } = "";

    public int Offset { get; private set; }

    public bool AtNumber => PythonNumber.LengthAtStart(Current) > 0;

    public bool AtName => Current is [var first, ..] && (char.IsAsciiLetter(first) || first == '_');

    public static string Quote(string token) =>
        token.Length == 0 ? "the end of the text"
        : token.Length > 32 ? $"'{token[..32]}…'"
        : $"'{token}'";

    public string Next()
    {
        string token = Current;
        Advance();
        return token;
    }

    public bool Take(string token) => Current == token && Next() == token;

    public void Expect(string token)
    {
        if (!Take(token))
        {
            throw Expected($"'{token}'");
        }
    }

    public string Name() => AtName ? Next() : throw Expected("a name");

    /// <summary>A whole number in square brackets.</summary>
    public int Index()
    {
        Expect("[");
        int index = int.TryParse(Current, NumberStyles.None, CultureInfo.InvariantCulture, out int value)
            ? value
            : throw Expected("a whole number below 2^31");
        Next();
        Expect("]");
        return index;
    }

    public List<T> List<T>(Func<T> readItem)
    {
        List<T> items = [readItem()];
        while (Take(","))
        {
            items.Add(readItem());
        }

        return items;
    }

    /// <summary>A list in round brackets, which may be empty or absent.</summary>
    public List<T> Bracketed<T>(Func<T> readItem)
    {
        if (!Take("(") || Take(")"))
        {
            return [];
        }

        List<T> items = List(readItem);
        Expect(")");
        return items;
    }

    public ParseException Expected(string what) => Error(Offset, $"Expected {what}, but found {Quote(Current)}.");

    public ParseException Error(int offset, FormattableString cause) => ParseException.At(_text, offset, cause);

    private void Advance()
    {
        ReadOnlySpan<char> rest = _text.AsSpan(_end);
        while (rest.StartsWith("//") || (rest is [var first, ..] && (char.IsWhiteSpace(first) || first == '\uFEFF')))
        {
            rest =
                rest[0] != '/' ? rest[1..]
                : rest.IndexOfAny('\n', '\r') is >= 0 and var lineEnd ? rest[lineEnd..]
                : [];
        }

        int length = rest switch
        {
            [] => 0,
            ['-', '>', ..] => 2,
            ['"', .. var quoted] => quoted.IndexOfAny('"', '\n') + 2,
            _ => PythonNumber.LengthAtStart(rest),
        };
        if (length == 0 && !rest.IsEmpty)
        {
            while (length < rest.Length && (char.IsAsciiLetterOrDigit(rest[length]) || rest[length] == '_'))
            {
                length++;
            }

            length = Math.Max(length, 1);
        }

        Offset = _text.Length - rest.Length;
        (Current, _end) = (new string(rest[..length]), Offset + length);
    }
}
