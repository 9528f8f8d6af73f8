namespace QlgGates.Formats;

/// <summary>Holds a program to <see cref="QasmLimits"/>. Everything is paid for before it is done.</summary>
internal sealed class QasmBudget(QasmTokens tokens)
{
    private double _gates;
    private double _work;

    public void Spend(double gates, double work)
    {
        RequireRoom(gates, work);
        (_gates, _work) = (_gates + gates, _work + work);
    }

    /// <summary>The memory and the arithmetic of a new matrix on so many qubits.</summary>
    public void SpendOnMatrix(int qubits) => Spend(0, 4 << (2 * qubits));

    public void RequireRoom(double gates, double work)
    {
        if (!(_gates + gates <= QasmLimits.Gates && _work + work <= QasmLimits.Work))
        {
            throw tokens.Refusal(
                $"A program may expand to at most {QasmLimits.Gates:N0} gates in {QasmLimits.Work:N0} steps, but this one goes beyond that here."
            );
        }
    }
}
