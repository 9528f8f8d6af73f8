namespace QlgGates.Formats;

/// <summary>An exported circuit, with what it would cost a quantum computer.</summary>
/// <remarks>Threads may share it as they may its circuit.</remarks>
public sealed class QasmProgram
{
    internal QasmProgram(string text, IReadOnlyDictionary<string, int> gateCounts, int depth) =>
        (Text, GateCounts, Depth) = (text, gateCounts, depth);

    /// <summary>The program.</summary>
    public string Text { get; }

    /// <summary>How many of each standard gate it has.</summary>
    public IReadOnlyDictionary<string, int> GateCounts { get; }

    /// <summary>Its layers, if any two qubits can be coupled.</summary>
    public int Depth { get; }

    /// <summary>The <see cref="Text"/>.</summary>
    public override string ToString() => Text;
}
