namespace QlgGates.Verification.Proofs;

/// <summary>Bounds on the operator norm of a matrix that should vanish.</summary>
/// <param name="Least">The length of its longest column.</param>
/// <param name="Most">The smaller of its Frobenius norm and √(‖·‖₁ ‖·‖∞).</param>
internal readonly record struct Deviation(double Least, double Most);
