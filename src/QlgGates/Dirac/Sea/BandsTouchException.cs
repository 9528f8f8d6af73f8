namespace QlgGates.Dirac;

/// <summary>A lattice has a state with sin ω = 0, or too nearly so, and thus no sea. Threads may share it.</summary>
public sealed class BandsTouchException : InvalidOperationException
{
    internal BandsTouchException(int step, string where)
        : base(Explain(step, where)) { }

    private static string Explain(int step, string where) =>
        $"The bands touch at step {step}: {where}, and belongs to neither particles nor the sea. "
        + "Give the particles a mass that stays clear of 0 and π, in size and sign.";
}
