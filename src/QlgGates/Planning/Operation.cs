using QlgGates.Circuits;

namespace QlgGates.Planning;

/// <summary>
/// A gate, or a product of gates, with its modes in ascending order. The matrix's index is 2·n_Low + n_High.
/// On one mode, <see cref="Low"/> equals <see cref="High"/> and the matrix is u ⊗ 1.
/// </summary>
internal sealed class Operation
{
    public static readonly GateMatrix FermionSwap = GateMatrix.Conserving(0, 1, 1, 0, -1);
    public static readonly GateMatrix QubitSwap = GateMatrix.Conserving(0, 1, 1, 0, 1);

    private readonly GateMatrix _matrix;

    public Operation(int low, int high, in GateMatrix matrix, bool fermionic)
    {
        (Low, High, _matrix) = (low, high, matrix);
        bool neutral = matrix.IsDiagonal || (high == low + 1 && matrix.IsEven);
        Signs =
            neutral ? SignRule.Neutral
            : fermionic ? SignRule.Fermionic
            : SignRule.Qubit;
    }

    public int Low { get; }

    public int High { get; }

    public SignRule Signs { get; }

    public ref readonly GateMatrix Matrix => ref _matrix;

    public bool IsOnOneMode => Low == High;

    /// <summary>How a number-conserving operation mixes the amplitudes (particle on Low, particle on High).</summary>
    public Mixer Hop => new(_matrix[2, 2], _matrix[2, 1], _matrix[1, 2], _matrix[1, 1]);

    /// <summary>The phase of a number-conserving operation when all its modes are occupied.</summary>
    public Complex Filled => _matrix[3, 3];

    /// <summary>The matrix as phases and 2×2 steps.</summary>
    public Factorisation Factors => field ??= new Factorisation(_matrix);

    public static Operation Of(PlacedGate placed)
    {
        bool fermionic = !placed.Gate.IsOnQubits;
        return placed.Alpha <= placed.Beta
            ? new Operation(placed.Alpha, placed.Beta, placed.Gate.Elements, fermionic)
            : new Operation(placed.Beta, placed.Alpha, placed.Gate.Elements.Reversed(fermionic), fermionic);
    }

    public Operation With(in GateMatrix matrix) => new(Low, High, matrix, Signs == SignRule.Fermionic);

    /// <summary>The same operation written on two modes that include its own.</summary>
    public Operation On(int low, int high) =>
        IsOnOneMode
            ? new Operation(low, high, Low == low ? _matrix : _matrix.Reversed(fermionic: false), fermionic: false)
            : this;

    /// <summary>The same operation on two modes, of a register that has at least two.</summary>
    public Operation AsPair() => Low == 0 ? On(0, 1) : On(Low - 1, Low);

    /// <summary>The product with a later operation on the same modes.</summary>
    public Operation Then(Operation later) =>
        new(Low, High, later._matrix * _matrix, Signs == SignRule.Fermionic || later.Signs == SignRule.Fermionic);

    public bool IsSwap(bool fermionic) =>
        Signs != (fermionic ? SignRule.Qubit : SignRule.Fermionic) && _matrix.Is(fermionic ? FermionSwap : QubitSwap);
}
