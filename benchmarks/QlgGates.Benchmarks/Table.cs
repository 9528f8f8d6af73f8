namespace QlgGates.Benchmarks;

/// <summary>Markdown tables, printed a row at a time as results come in.</summary>
internal static class Table
{
    /// <summary>If any are given, only the rows whose name contains one of these texts are run.</summary>
    public static string[] Only { get; set; } = [];

    public static bool Wants(string row) => Only.Length == 0 || Only.Any(text => row.Contains(text, StringComparison.Ordinal));

    public static void Start(string title, params string[] columns)
    {
        Console.WriteLine($"\n## {title}\n");
        Row(columns);
        Console.WriteLine(string.Concat(columns.Select(_ => "|---")) + "|");
    }

    public static void Row(params string[] cells) => Console.WriteLine($"| {string.Join(" | ", cells)} |");

    public static string Against(double value, double target) => $"{value:0.00} ({target}{(value > target ? ", missed" : "")})";
}
