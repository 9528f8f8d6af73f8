namespace QlgGates.Formats;

/// <summary>The two versions of OpenQASM.</summary>
public enum QasmVersion
{
    /// <summary>OpenQASM 3, with <c>stdgates.inc</c>.</summary>
    Three,

    /// <summary>OpenQASM 2, with <c>qelib1.inc</c>.</summary>
    Two,
}
