using QlgGates.Circuits;

namespace QlgGates.Planning;

/// <summary>A <see cref="GateRun"/> without its numbers.</summary>
internal readonly record struct RunShape(
    int Alpha,
    int Beta,
    int[]? WideModes,
    int Count,
    int Stride,
    GatePattern Pattern,
    bool IsOnQubits
)
{
    public SignRule Signs =>
        WideModes is null || Pattern.IsDiagonal ? OperationShape.SignsOf(Math.Abs(Alpha - Beta), Pattern, !IsOnQubits)
        : IsOnQubits ? SignRule.Qubit
        : SignRule.Fermionic;

    /// <summary>Which SWAP the gates are, if they only exchange two modes.</summary>
    public ExactGate Swap =>
        (Pattern.Exact, Signs) is (ExactGate.FermionSwap, not SignRule.Qubit) or (ExactGate.QubitSwap, not SignRule.Fermionic)
            ? Pattern.Exact
            : ExactGate.None;

    public static RunShape Of(GateRun run) =>
        new(run.First.Alpha, run.First.Beta, run.First.WideModes, run.Count, run.Stride, run.Pattern, run.First.Gate.IsOnQubits);

    /// <summary>Where the SWAPs of one kind that begin at <paramref name="start"/> end.</summary>
    public static int EndOfSwaps(ReadOnlySpan<RunShape> runs, int start)
    {
        int end = start;
        while (end < runs.Length && runs[end].Swap != ExactGate.None && runs[end].Swap == runs[start].Swap)
        {
            end++;
        }

        return end;
    }

    public bool Equals(RunShape other) =>
        (Alpha, Beta, Count, Stride, Pattern, IsOnQubits)
            == (other.Alpha, other.Beta, other.Count, other.Stride, other.Pattern, other.IsOnQubits)
        && WideModes.SequenceEqual(other.WideModes);

    public override int GetHashCode() => HashCode.Combine(Alpha, Beta, Count, Pattern);
}
