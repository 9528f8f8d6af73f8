namespace QlgGates.Tests.Support;

/// <summary>A test that builds a stand-in for a system library from C. The MPI packages bring the compiler.</summary>
internal sealed class CompilerFactAttribute : FactAttribute
{
    private const string Compiler = "/usr/bin/cc";

    public CompilerFactAttribute() => Skip = OperatingSystem.IsLinux() && File.Exists(Compiler) ? null : "It needs Linux and cc.";

    /// <summary>Builds a shared library from a file in the folder Mocks, and returns its path.</summary>
    public static string Build(string source, string library, params string[] flags)
    {
        string file = Path.Combine(Qlg.Repository, "tests/QlgGates.Tests/Mocks", source);
        Qlg.Finish(Qlg.Start([Compiler, "-shared", "-fPIC", "-o", library, file, .. flags])).Succeeds();
        return library;
    }
}
