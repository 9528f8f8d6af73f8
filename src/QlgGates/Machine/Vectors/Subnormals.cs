using System.Runtime.CompilerServices;

namespace QlgGates.Machine;

/// <summary>
/// Keeps the tails of wave packets away from subnormal numbers, which some processors multiply a hundred times more slowly.
/// </summary>
internal static class Subnormals
{
    /// <summary>Adding and removing it rounds to multiples of about 1e-266. Values above 1e-233 keep every bit.</summary>
    private const double Shift = 1e-250;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static TVector Flush<TVector>(TVector value)
        where TVector : struct, IVector<TVector> => value + TVector.Repeat(Shift) - TVector.Repeat(Shift);
}
