using QlgGates.Circuits;

namespace QlgGates.Planning;

/// <summary>
/// A product of gates on one or two modes, with its numbers. The matrix's index is 2·n_Low + n_High.
/// On one mode, <see cref="Low"/> equals <see cref="High"/> and the matrix is u ⊗ 1.
/// </summary>
internal sealed class Operation(int low, int high, in GateMatrix matrix, SignRule signs)
{
    private readonly GateMatrix _matrix = matrix;

    public int Low => low;

    public int High => high;

    public SignRule Signs => signs;

    public ref readonly GateMatrix Matrix => ref _matrix;

    public bool IsOnOneMode => low == high;

    /// <summary>The matrix as phases and 2×2 steps.</summary>
    public Factorisation Factors => field ??= new Factorisation(_matrix);

    /// <summary>The same operation on two modes, of a register that has at least two.</summary>
    public Operation AsPair() =>
        !IsOnOneMode ? this
        : low == 0 ? new Operation(0, 1, _matrix, signs)
        : new Operation(low - 1, low, _matrix.Reversed(fermionic: false), signs);
}
