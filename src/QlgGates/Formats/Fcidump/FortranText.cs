using System.Globalization;
using System.Text.RegularExpressions;
using QlgGates.Algebra;

namespace QlgGates.Formats;

/// <summary>A word of a text, and where it starts.</summary>
internal readonly record struct Word(string Text, int Offset)
{
    /// <summary>Quoted, short, and without characters that a terminal would obey.</summary>
    public override string ToString() =>
        $"'{string.Concat(Text.Take(40).Select(letter => char.IsControl(letter) ? '?' : letter))}{(Text.Length > 40 ? "…" : "")}'";
}

/// <summary>Reads values as Fortran writes them, from a text whose lines end in \n.</summary>
internal sealed partial class FortranText(string text)
{
    public string Text => text;

    public ParseException Fault(int offset, FormattableString cause) => ParseException.At(text, offset, cause);

    public int LineOf(int offset) => text.AsSpan(0, offset).Count('\n') + 1;

    /// <summary>Adds a word to a list, or so many copies of the value if it is a repeat such as 4*1.</summary>
    public void AddExpanded(List<Word> values, Word word, int most)
    {
        int star = word.Text.IndexOf('*', StringComparison.Ordinal);
        if (star <= 0 || word.Text[0] is '\'' or '"')
        {
            values.Add(word);
            return;
        }

        int count = Integer(word with { Text = word.Text[..star] }, "A repeat count");
        if (count < 1 || count > most - values.Count)
        {
            throw Fault(word.Offset, $"A repeat count here must be from 1 to {Math.Max(1, most - values.Count)}, but is {word}.");
        }

        values.AddRange(Enumerable.Repeat(word with { Text = word.Text[(star + 1)..] }, count));
    }

    public int Integer(Word word, string subject) =>
        int.TryParse(word.Text, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out int value)
        && word.Text[^1] != '\0'
            ? value
            : throw Fault(word.Offset, $"{subject} must be a whole number of up to 9 digits, but is {word}.");

    /// <summary>The exponent may start with E, D or Q, or with its sign alone if it has three digits.</summary>
    public double Real(Word word) =>
        RealNumber().Match(word.Text) is { Success: true, Groups: var parts }
        && double.Parse($"{parts[1].Value}e{(parts["power"].Success ? parts["power"].Value : "0")}", CultureInfo.InvariantCulture)
            is var value
        && double.IsFinite(value)
            ? value
            : throw Fault(word.Offset, $"An integral must be a finite real number, but is {word}.");

    public bool Logical(Word word, string subject) =>
        word.Text.ToUpperInvariant().Trim('.') switch
        {
            "T" or "TRUE" or "1" => true,
            "F" or "FALSE" or "0" => false,
            _ => throw Fault(word.Offset, $"{subject} must be .TRUE. or 1, or .FALSE. or 0, but is {word}."),
        };

    [GeneratedRegex(@"^([+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+))(?:[EeDdQq](?<power>[+-]?[0-9]{1,4})|(?<power>[+-][0-9]{3}))?$")]
    private static partial Regex RealNumber();
}
