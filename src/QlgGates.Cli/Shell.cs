namespace QlgGates.Cli;

/// <summary>Commands that the tool suggests, written so that they can be pasted.</summary>
internal static class Shell
{
    /// <summary>A path as one argument, which neither the shell nor the tool's own parser takes for anything else.</summary>
    public static string Quote(string path)
    {
        // To the parser, these start an option and a response file.
        path = path is ['-' or '@', ..] ? Path.Combine(".", path) : path;
        return path != "" && path.All(IsPlain) ? path
            : OperatingSystem.IsWindows() ? $"\"{path.TrimEnd('\\')}\""
            : $"'{path.Replace("'", @"'\''", StringComparison.Ordinal)}'";
    }

    private static bool IsPlain(char letter) =>
        char.IsLetterOrDigit(letter) || letter is '/' or '.' or '_' or '-' or '+' or ':' || letter == Path.DirectorySeparatorChar;
}
