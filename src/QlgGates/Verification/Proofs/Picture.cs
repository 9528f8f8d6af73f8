namespace QlgGates.Verification.Proofs;

/// <summary>How a matrix acts on its modes. Steps on different modes commute, unless their pictures are opposite.</summary>
internal enum Picture
{
    /// <summary>A string would change nothing: the matrix is diagonal, or even and on a run of ascending neighbours.</summary>
    Either,

    /// <summary>With Jordan–Wigner strings.</summary>
    Fermions,

    /// <summary>On bare qubits.</summary>
    Qubits,
}
