namespace QlgGates.Machine;

/// <summary>Which kernels a schedule uses. Tests and benchmarks force one to hold it against another.</summary>
internal enum Strategy
{
    Cheapest,
    LoneGates,
    Sweeps,
    Windows,

    /// <summary>Diagonal gates and permutations by their own kernels.</summary>
    Pieces,
}
