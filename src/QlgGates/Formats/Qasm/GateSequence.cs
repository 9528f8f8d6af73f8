using QlgGates.Circuits;

namespace QlgGates.Formats;

/// <summary>One-qubit gates, CX and CZ on qubits 0, 1, …, which can be written on any qubits any number of times.</summary>
internal sealed class GateSequence
{
    private readonly List<(string? Coupling, int Control, int Target, Mixer Gate)> _steps = [];

    public int Count => _steps.Count;

    public int Couplings => _steps.Count(step => step.Coupling is not null);

    public void Apply(int qubit, Mixer gate) => _steps.Add((null, qubit, qubit, gate));

    public void CX(int control, int target) => _steps.Add(("cx", control, target, default));

    public void CZ(int control, int target) => _steps.Add(("cz", control, target, default));

    public void WriteTo(QasmWriter writer, int[] qubits)
    {
        foreach ((string? coupling, int control, int target, Mixer gate) in _steps)
        {
            if (coupling is null)
            {
                writer.Apply(qubits[target], gate);
            }
            else
            {
                writer.Couple(coupling, qubits[control], qubits[target]);
            }
        }
    }
}
