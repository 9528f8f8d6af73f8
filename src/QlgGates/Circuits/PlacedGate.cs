namespace QlgGates.Circuits;

/// <summary>A gate together with the modes it acts on in a circuit. It is immutable, so threads may share it.</summary>
public sealed class PlacedGate
{
    internal PlacedGate(Gate gate, int alpha, int beta) => (Gate, Alpha, Beta) = (gate, alpha, beta);

    internal PlacedGate(Gate gate, IReadOnlyList<int> modes)
        : this(gate, modes[0], modes[^1]) => WideModes = modes.Count > 2 ? [.. modes] : null;

    /// <summary>The gate.</summary>
    public Gate Gate { get; }

    /// <summary>The modes in the gate's own order: [α], [α, β], and so on.</summary>
    public IReadOnlyList<int> Modes => WideModes?.AsReadOnly() ?? (IReadOnlyList<int>)(Alpha == Beta ? [Alpha] : [Alpha, Beta]);

    /// <summary>The first mode.</summary>
    internal int Alpha { get; }

    /// <summary>The last mode, which is α for a one-mode gate.</summary>
    internal int Beta { get; }

    /// <summary>All the modes, if there are more than two.</summary>
    internal int[]? WideModes { get; }

    /// <summary>The gate and its place, such as <c>Swap(0, 1) on modes 2, 4</c>.</summary>
    public override string ToString() =>
        $"{Gate} on {(Gate.IsOnQubits ? "qubit" : "mode")}{(Gate.ModeCount == 1 ? "" : "s")} {string.Join(", ", Modes)}";

    /// <summary>A gate of the same width, some modes further on.</summary>
    internal PlacedGate Shifted(Gate gate, int shift) =>
        WideModes is null
            ? new PlacedGate(gate, Alpha + shift, Beta + shift)
            : new PlacedGate(gate, Array.ConvertAll(WideModes, mode => mode + shift));
}
