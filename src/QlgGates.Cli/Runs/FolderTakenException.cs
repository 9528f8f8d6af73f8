namespace QlgGates.Cli.Runs;

/// <summary>A result folder is in use, or holds results that may not be replaced.</summary>
internal sealed class FolderTakenException(ResultFolder folder, string message) : ArgumentException(message)
{
    public ResultFolder Folder => folder;
}
