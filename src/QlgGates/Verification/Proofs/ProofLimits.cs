namespace QlgGates.Verification.Proofs;

/// <summary>How far each route goes. No limit depends on a circuit's width or on the clock. Tests shrink them.</summary>
internal sealed record ProofLimits
{
    public static ProofLimits Default { get; } = new();

    /// <summary>Matrices of up to 2^this entries are built whatever it takes.</summary>
    public int SmallBits { get; init; } = 16;

    /// <summary>Matrices of up to 2^this entries are built while the work lasts.</summary>
    public int MatrixBits { get; init; } = 22;

    /// <summary>The most rows of a matrix whose eigenvalues are found.</summary>
    public int EigenRows { get; init; } = 256;

    /// <summary>The most modes of a group of gates that can cancel as a whole.</summary>
    public int GroupModes { get; init; } = 6;

    /// <summary>How many columns of a one-body matrix are held at once.</summary>
    public int OneBodyColumns { get; init; } = 64;

    /// <summary>The most modes of a light cone.</summary>
    public int ConeModes { get; init; } = 18;

    /// <summary>The matrix of a light cone has at most 2^this entries.</summary>
    public int ConeBits { get; init; } = 22;

    /// <summary>The matrix of a light cone that takes no more work than this is built whatever is left.</summary>
    public double SmallCone { get; init; } = 4e6;

    /// <summary>The most controlled Zs with which strings are written out.</summary>
    public int StringGates { get; init; } = 1 << 19;

    /// <summary>The most amplitudes of a sampled state, where there is a choice.</summary>
    public int SampleSize { get; init; } = 1 << 20;

    /// <summary>What each route may spend, in amplitudes times gates.</summary>
    public double Work { get; init; } = 6e9;
}
