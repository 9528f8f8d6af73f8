namespace QlgGates.Formats;

/// <summary>Bounds that keep a short text from taking unbounded time, memory or stack. docs/limits.md lists them.</summary>
internal static class QasmLimits
{
    public const int TextLength = 256 << 20;
    public const int Qubits = 1_000_000;
    public const int Gates = 2_000_000;
    public const int Nesting = 100;

    /// <summary>The gate calls, operands and arithmetic that expanding all definitions may take.</summary>
    public const long Work = 100_000_000;
}
