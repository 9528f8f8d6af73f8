namespace QlgGates.Cli.Reports;

/// <summary>Cells of a CSV file.</summary>
internal static class Csv
{
    public static string Text(string text) =>
        text.AsSpan().ContainsAny(",\"\r\n") ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : text;

    /// <summary>The shortest form that reads back exactly, and nothing for NaN.</summary>
    public static string Number(double value) => double.IsNaN(value) ? "" : $"{value}";
}
