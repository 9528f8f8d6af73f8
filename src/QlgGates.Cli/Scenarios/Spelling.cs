namespace QlgGates.Cli.Scenarios;

/// <summary>Names as people write them, and help with one that is not known.</summary>
internal static class Spelling
{
    private const int ShortestGuessed = 3;
    private const int LongestGuessed = 64;

    /// <summary>A name in lower-case ASCII with hyphens, where it has such a form.</summary>
    public static string Plain(string name) =>
        string.Concat(name.Trim().Select(FromFullWidth)).ToLowerInvariant().Replace('_', '-') switch
        {
            "↑" => "up",
            "↓" => "down",
            var plain => plain,
        };

    /// <summary>The known name as a question, if just one is near, and then all of them.</summary>
    public static string Advice(string given, IReadOnlyList<string> known) =>
        (Near(Plain(given), known) is [var name] ? $"Did you mean '{name}'? " : "")
        + $"The choices are {string.Join(", ", known)}.";

    private static char FromFullWidth(char letter) => letter is >= '！' and <= '～' ? (char)(letter - '！' + '!') : letter;

    /// <summary>The names that are a slip away, or two slips for a long word; failing that, those that it abbreviates.</summary>
    private static string[] Near(string given, IReadOnlyList<string> known) =>
        given.Length is < ShortestGuessed or > LongestGuessed
            ? []
            : Enumerable
                .Range(0, given.Length < 7 ? 2 : 3)
                .Select(slips => known.Where(name => Slips(given, Plain(name)) == slips).ToArray())
                .FirstOrDefault(names => names.Length > 0)
                ?? [.. known.Where(name => Plain(name).StartsWith(given, StringComparison.Ordinal))];

    /// <summary>The fewest letters to add, drop, change or exchange with a neighbour, to turn one word into the other.</summary>
    private static int Slips(string a, string b)
    {
        int[,] slips = new int[a.Length + 1, b.Length + 1];
        for (int i = 0; i <= a.Length; i++)
        {
            for (int j = 0; j <= b.Length; j++)
            {
                slips[i, j] =
                    i == 0 || j == 0
                        ? i + j
                        : Math.Min(
                            1 + Math.Min(slips[i - 1, j], slips[i, j - 1]),
                            slips[i - 1, j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)
                        );
                if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                {
                    slips[i, j] = Math.Min(slips[i, j], slips[i - 2, j - 2] + 1);
                }
            }
        }

        return slips[a.Length, b.Length];
    }
}
