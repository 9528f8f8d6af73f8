using QlgGates.Simulation;

namespace QlgGates.Formats;

/// <summary>
/// The register that a state file gives under <see cref="Backend.Auto"/>. It is immutable, so threads may share it.
/// </summary>
/// <param name="Modes">The number of modes.</param>
/// <param name="ParticleNumbers">The particle numbers that the file holds, ascending.</param>
/// <param name="Backend">The backend that it was saved from. For a file from another program it is the sector backend.</param>
/// <param name="Step">The step that it was saved with, or 0 if it has none.</param>
/// <param name="StoredAmplitudes">How many complex numbers that backend stores, at 16 bytes each.</param>
/// <param name="HasGroups">Whether the register has groups.</param>
public sealed record StateFileInfo(
    int Modes,
    IReadOnlyList<int> ParticleNumbers,
    Backend Backend,
    long Step,
    long StoredAmplitudes,
    bool HasGroups
)
{
    private (int, Backend, long, long, bool) Scalars => (Modes, Backend, Step, StoredAmplitudes, HasGroups);

    /// <summary>Whether all values are the same, with the particle numbers compared one by one.</summary>
    public bool Equals(StateFileInfo? other) =>
        other is not null && Scalars == other.Scalars && ParticleNumbers.SequenceEqual(other.ParticleNumbers);

    /// <inheritdoc/>
    public override int GetHashCode() => Scalars.GetHashCode();
}
