namespace QlgGates.Planning;

/// <summary>
/// What an operation does about the modes it does not name. Operations on disjoint modes commute, except that a
/// <see cref="Fermionic"/> one may not commute with a <see cref="Qubit"/> one.
/// </summary>
internal enum SignRule : byte
{
    /// <summary>The same for fermions and for qubits: diagonal, or even on two neighbouring modes.</summary>
    Neutral,

    /// <summary>Signed by the parity of the modes between its own.</summary>
    Fermionic,

    /// <summary>A qubit gate that no fermionic gate on its modes equals.</summary>
    Qubit,
}
