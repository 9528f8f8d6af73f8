namespace QlgGates.Algebra;

/// <summary>Text that could not be read, with the place where reading stopped.</summary>
/// <remarks>Threads may share it for reading.</remarks>
public sealed class ParseException : FormatException
{
    private ParseException(int line, int column, string cause, string? file = null)
        : base(Guard.Text($"{(file is null ? "Line" : $"{file}, line")} {line}, column {column}: {cause}")) =>
        (Line, Column, Cause) = (line, column, cause);

    /// <summary>The line, counted from 1.</summary>
    public int Line { get; }

    /// <summary>The column, counted from 1.</summary>
    public int Column { get; }

    /// <summary>What is wrong, without the place.</summary>
    public string Cause { get; }

    /// <summary>The same fault, with the name of its file in the message.</summary>
    internal ParseException In(string file) => new(Line, Column, Cause, file);

    internal static ParseException At(string text, int offset, FormattableString cause)
    {
        ReadOnlySpan<char> before = text.AsSpan(0, offset);
        return new ParseException(before.Count('\n') + 1, offset - before.LastIndexOf('\n'), Guard.Text(cause));
    }
}
