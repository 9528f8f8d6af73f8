using QlgGates.Algebra;
using QlgGates.Circuits;

namespace QlgGates.Planning;

/// <summary>A gate on any few modes, as the sets of basis states that it links and a small matrix for each.</summary>
/// <remarks>In a basis state, bit j is the occupation of <see cref="Modes"/>[j], and creators are in ascending order.</remarks>
internal sealed class WideOperation
{
    /// <summary>The gate on the given modes, without the phase that a number-conserving one gives the empty state.</summary>
    public WideOperation(Gate gate, IReadOnlyList<int> modes)
    {
        Modes = [.. modes.Order()];
        IsFermionic = !gate.IsOnQubits;
        int[] bits = [.. modes.Select(mode => Array.IndexOf(Modes, mode))];
        (int Index, int Sign)[] written = [.. Enumerable.Range(0, 1 << bits.Length).Select(state => AsWritten(state, bits))];
        Complex scale = gate.ConservesNumber ? 1 / gate.Element(0, 0) : 1;
        Complex Element(int row, int column) =>
            row + column == 0 && gate.ConservesNumber
                ? 1
                : written[row].Sign * written[column].Sign * scale * gate.Element(written[row].Index, written[column].Index);
        Blocks =
        [
            .. LinkedStates
                .Of(written.Length, (row, column) => gate.Element(written[row].Index, written[column].Index))
                .Select(states => new Block(states, [.. states.SelectMany(row => states.Select(column => Element(row, column)))]))
                .Where(block => block.Matrix is not [{ Real: 1, Imaginary: 0 }]),
        ];
    }

    /// <summary>Ascending.</summary>
    public int[] Modes { get; }

    public bool IsFermionic { get; }

    /// <summary>States in no block are left alone.</summary>
    public Block[] Blocks { get; }

    /// <summary>A state's index in the gate's own matrix, and the sign of putting its creators in the gate's order.</summary>
    private (int Index, int Sign) AsWritten(int state, int[] bits)
    {
        int index = bits.Aggregate(0, (index, bit) => (2 * index) + ((state >> bit) & 1));
        return (index, IsFermionic ? Occupancy.Sort([.. bits.Where(bit => ((state >> bit) & 1) != 0)]) : 1);
    }

    /// <summary>Some basis states, ascending, and the matrix among them by rows.</summary>
    internal sealed record Block(int[] States, Complex[] Matrix);
}
