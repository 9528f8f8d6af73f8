namespace QlgGates.Dirac;

/// <summary>The sign of sin ω, for a step's eigenvalue e^(−iω).</summary>
public enum Band
{
    /// <summary>The states that the sea fills.</summary>
    Negative = -1,

    /// <summary>The states of particles.</summary>
    Positive = 1,
}
