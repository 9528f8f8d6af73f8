using QlgGates.Circuits;
using QlgGates.Kernels;
using QlgGates.Planning;

namespace QlgGates.Simulation;

/// <summary>What a circuit on cells does to one particle, for a caller that applies it many times to arrays of its own.</summary>
internal sealed unsafe class OneBodyMap
{
    private readonly CellWalk _walk;

    /// <param name="circuit">Gates in every cell and chains of SWAPs between cells, with no phase on the empty state.</param>
    public OneBodyMap(Circuit circuit)
    {
        _walk = CellWalk.Of(Plan.For(circuit)) ?? throw Guard.Invalid(nameof(circuit), $"The circuit must be made of cells.");
        _walk.Expect(circuit.Modes, times: 1);
    }

    /// <summary>Applies the circuit in place. <paramref name="spare"/> is room for a second orbital.</summary>
    public void Apply(Span<Complex> orbital, Span<Complex> spare, int times)
    {
        fixed (
            Complex* first = orbital[.._walk.Modes],
                second = spare[.._walk.Modes]
        )
        {
            _walk.Apply(first, second, times);
        }
    }
}
