namespace QlgGates.Circuits;

/// <summary>
/// Number-conserving fermionic gates on two modes that differ only in their parameters, such as one for each site of a
/// lattice. Planning reads their numbers alone, so no gate is made until someone asks for it.
/// </summary>
/// <param name="GateAt">Makes one of the gates.</param>
/// <param name="MatrixAt">Gives the same gate's numbers.</param>
internal sealed record GateSeries(Func<int, Gate> GateAt, Func<int, ConservingMatrix> MatrixAt)
{
    /// <summary>The inverses of the first <paramref name="count"/> gates, last to first.</summary>
    public GateSeries Inverse(int count) =>
        new(index => GateAt(count - 1 - index).Inverse(), index => MatrixAt(count - 1 - index).Adjoint());
}
