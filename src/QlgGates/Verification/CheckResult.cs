namespace QlgGates.Verification;

/// <summary>
/// The outcome of a <see cref="Verify"/> check. In a test, call <see cref="ThrowIfFailed"/> or assert <see cref="Passed"/>.
/// It is immutable, so threads may share it.
/// </summary>
public sealed class CheckResult
{
    internal CheckResult(
        string name,
        CheckMethod method,
        string scope,
        double residual,
        double tolerance,
        string worstOffender,
        bool proven
    )
    {
        (Name, Method, Scope, Proven) = (name, method, scope, proven);
        (Residual, Tolerance, WorstOffender) = (residual, tolerance, worstOffender);
    }

    /// <summary>What was checked.</summary>
    public string Name { get; }

    /// <summary>How it was checked.</summary>
    public CheckMethod Method { get; }

    /// <summary>What the check covered, such as which modes or particle numbers.</summary>
    public string Scope { get; }

    /// <summary>The largest deviation found.</summary>
    public double Residual { get; }

    /// <summary>The largest deviation allowed.</summary>
    public double Tolerance { get; }

    /// <summary>Where the largest deviation is, or <c>none</c> if the residual is exactly 0.</summary>
    public string WorstOffender { get; }

    /// <summary>Whether the residual is within the tolerance. A residual that is not a number fails.</summary>
    public bool Passed => Residual <= Tolerance;

    /// <summary>
    /// Whether the verdict is certain: a pass holds for all states, or a failure has a witness. If not, <see cref="Scope"/>
    /// says what was covered.
    /// </summary>
    public bool Proven { get; }

    /// <summary>
    /// Throws, with the whole result as the message, unless the check passed. Any test framework reports that as a failure.
    /// </summary>
    /// <exception cref="InvalidOperationException">The check failed.</exception>
    public void ThrowIfFailed()
    {
        if (!Passed)
        {
            throw new InvalidOperationException(ToString());
        }
    }

    /// <summary>The whole result in one line.</summary>
    public override string ToString() =>
        Guard.Text(
            $"{Name}: {(Passed ? "passed" : "FAILED")}. Residual {Residual:0.##e0}, tolerance {Tolerance:0.##e0}; {Method}, {Scope}; worst: {WorstOffender}."
        ) + (Proven ? " This is proven." : " This is not proven.");
}
