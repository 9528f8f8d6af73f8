using QlgGates.Verification;

namespace QlgGates.Tests.Verification;

/// <summary>Assertions on results, and ways to rewrite a circuit.</summary>
internal static class Proof
{
    public static CheckResult Holds(CheckResult result)
    {
        Assert.True(result.Passed && result.Proven, result.ToString());
        return result;
    }

    public static CheckResult Fails(CheckResult result)
    {
        Assert.True(!result.Passed && result.Proven, result.ToString());
        return result;
    }

    /// <summary>A circuit in which <paramref name="write"/> has added something for each gate, given with its position.</summary>
    public static Circuit Rewritten(this Circuit circuit, Action<Circuit, PlacedGate, int> write)
    {
        (var copy, int position) = (new Circuit(circuit.Modes), 0);
        foreach (PlacedGate placed in circuit.Gates)
        {
            write(copy, placed, position++);
        }

        return copy;
    }

    public static Circuit Times(this Circuit circuit, int times) =>
        Enumerable.Repeat(circuit, times).Aggregate(new Circuit(circuit.Modes), (all, next) => all.Add(next));

    public static Circuit OnEach(int modes, Gate gate, int first = 0)
    {
        var circuit = new Circuit(modes);
        for (int mode = first; mode + gate.ModeCount <= modes; mode += gate.ModeCount)
        {
            circuit.Add(gate, [.. Enumerable.Range(mode, gate.ModeCount)]);
        }

        return circuit;
    }

    public static Circuit Bricks(int modes, int layers, Gate gate) =>
        Enumerable
            .Range(0, layers)
            .Aggregate(new Circuit(modes), (circuit, layer) => circuit.Add(OnEach(modes, gate, layer % 2)));

    /// <summary>e^(i·angle) on every state.</summary>
    public static Circuit Turned(this Circuit circuit, double angle, int mode = 0) =>
        circuit.Then(
            new Circuit(circuit.Modes).Add(Gate.Unitary(Complex.FromPolarCoordinates(1, angle) * Kronecker.Identity(1)), mode)
        );
}
