namespace QlgGates.Verification.Proofs;

/// <summary>The work that a route has left.</summary>
internal sealed class Budget(double work)
{
    private double _left = work;

    /// <summary>Spends the work if it is there.</summary>
    public bool Affords(double cost)
    {
        bool affords = cost <= _left;
        _left -= affords ? cost : 0;
        return affords;
    }
}
