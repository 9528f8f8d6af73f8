namespace QlgGates.Circuits;

// Permutations of modes, as SWAPs. The planner turns a run of SWAPs back into its permutation.
public sealed partial class Circuit
{
    /// <summary>Appends the permutation that takes each a†_p to a†_destinations[p], with its fermionic signs.</summary>
    /// <remarks><see cref="Gates"/> lists it as the fewest <c>Swap(0, 1)</c> gates that make it, in at most two layers.</remarks>
    /// <param name="destinations">Every mode of the circuit, once.</param>
    /// <returns>This circuit.</returns>
    public Circuit Permute(IReadOnlyList<int> destinations)
    {
        ArgumentNullException.ThrowIfNull(destinations);
        if (destinations.Count != Modes)
        {
            throw Guard.Invalid(
                nameof(destinations),
                $"A permutation must give a destination for each of the {Modes} modes, but gives {destinations.Count}."
            );
        }

        Guard.DistinctModes(destinations, Modes);
        return Permute(destinations, Gate.Swap(0, 1));
    }

    /// <summary>A cycle is a turn of a polygon, and a turn is two reflections.</summary>
    internal Circuit Permute(IReadOnlyList<int> destinations, Gate swap)
    {
        List<GateRun> first = [],
            second = [];
        bool[] done = new bool[Modes];
        var cycle = new List<int>();
        for (int start = 0; start < Modes; start++)
        {
            cycle.Clear();
            for (int mode = start; !done[mode]; mode = destinations[mode])
            {
                done[mode] = true;
                cycle.Add(mode);
            }

            Reflect(0, first);
            Reflect(1, second);
        }

        _gates.Add([.. first, .. second]);
        return this;

        void Reflect(int from, List<GateRun> layer)
        {
            for (int low = from, high = cycle.Count - 1; low < high; low++, high--)
            {
                layer.Add(new GateRun(new PlacedGate(swap, cycle[low], cycle[high])));
            }
        }
    }
}
