namespace QlgGates.Simulation.Engines;

/// <summary>Steps through the basis states with so many particles in each group, in sector order.</summary>
internal sealed class GroupedBasis
{
    private readonly ModeGroups _groups;

    /// <summary>The particles of each group that are not placed.</summary>
    private readonly int[] _loose;

    public GroupedBasis(ModeGroups groups, int[] particles)
    {
        (_groups, _loose, Occupied) = (groups, [.. particles], new int[particles.Sum()]);
        PlaceLowest(Occupied.Length);
    }

    /// <summary>The state's ascending modes. The array is reused.</summary>
    public int[] Occupied { get; }

    /// <summary>Moves to the next state, or returns false after the last.</summary>
    public bool Advance()
    {
        for (int particle = 0; particle < Occupied.Length; particle++)
        {
            _loose[_groups.GroupOf(Occupied[particle])]++;
            int end = particle + 1 < Occupied.Length ? Occupied[particle + 1] : _groups.Modes;
            for (int mode = Occupied[particle] + 1; mode < end; mode++)
            {
                if (_loose[_groups.GroupOf(mode)] > 0)
                {
                    _loose[_groups.GroupOf(Occupied[particle] = mode)]--;
                    PlaceLowest(particle);
                    return true;
                }
            }
        }

        return false;
    }

    private void PlaceLowest(int count)
    {
        for (int group = 0, placed = 0; placed < count; placed += _loose[group], _loose[group++] = 0)
        {
            _groups.ModesOf(group)[.._loose[group]].CopyTo(Occupied.AsSpan(placed));
        }

        Occupied.AsSpan(0, count).Sort();
    }
}
