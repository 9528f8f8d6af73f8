using QlgGates.Algebra;
using QlgGates.Planning;

namespace QlgGates.Simulation.Engines;

/// <summary>Wide gates on disjoint modes, as one trip over a sparse table that looks up the gate of each particle.</summary>
/// <remarks>
/// A gate's creators are replaced where they stand in a†_p a†_q …, in ascending order before and after. Sorting the modes
/// again gives the fermionic sign.
/// </remarks>
internal sealed class SparseWideStage : ISparseStage
{
    private readonly Dictionary<int, (Columns Gate, int Bit)> _gateOn = [];
    private readonly bool _fermionic;

    public SparseWideStage(WideOperation first)
    {
        _fermionic = first.IsFermionic;
        TryAdd(first);
    }

    /// <summary>Takes a later gate, unless it might not commute with the others.</summary>
    public bool TryAdd(WideOperation gate)
    {
        if (gate.IsFermionic != _fermionic || gate.Modes.Any(_gateOn.ContainsKey))
        {
            return false;
        }

        var columns = new Columns(gate.Modes, new (int, Complex)[1 << gate.Modes.Length][]);
        foreach ((int[] states, Complex[] matrix) in gate.Blocks)
        {
            foreach ((int column, int state) in states.Index())
            {
                columns.Outcomes[state] =
                [
                    .. states.Select((image, row) => (image, matrix[(row * states.Length) + column])).Where(entry => entry.Item2 != 0),
                ];
            }
        }

        foreach ((int bit, int mode) in gate.Modes.Index())
        {
            _gateOn[mode] = (columns, bit);
        }

        return true;
    }

    public void Apply(SparseTable source, SparseTable target)
    {
        var held = new List<(Columns Gate, int State)>();
        int[] image = new int[source.Particles],
            sorted = new int[source.Particles];
        var owners = new Columns?[source.Particles];
        for (int index = 0; index < source.Count; index++)
        {
            held.Clear();
            source.Key(index).CopyTo(image);
            for (int particle = 0; particle < image.Length; particle++)
            {
                (Columns? gate, int bit) = _gateOn.GetValueOrDefault(image[particle]);
                owners[particle] = gate;
                if (gate is not null)
                {
                    Hold(held, gate, bit);
                }
            }

            Branch(0, source.Values[index]);
        }

        void Branch(int next, Complex amplitude)
        {
            while (next < held.Count && held[next].Gate.Outcomes[held[next].State] is null)
            {
                next++;
            }

            if (amplitude == 0)
            {
                return;
            }

            if (next == held.Count)
            {
                image.CopyTo(sorted, 0);
                int sign = Occupancy.Sort(sorted);
                target.Add(sorted, _fermionic ? sign * amplitude : amplitude);
                return;
            }

            Columns gate = held[next].Gate;
            foreach ((int state, Complex factor) in gate.Outcomes[held[next].State]!)
            {
                for (int particle = 0, bits = state; bits != 0; particle++)
                {
                    if (ReferenceEquals(owners[particle], gate))
                    {
                        image[particle] = gate.Modes[int.TrailingZeroCount(bits)];
                        bits &= bits - 1;
                    }
                }

                Branch(next + 1, amplitude * factor);
            }
        }
    }

    private static void Hold(List<(Columns Gate, int State)> held, Columns gate, int bit)
    {
        int place = held.Count - 1;
        while (place >= 0 && !ReferenceEquals(held[place].Gate, gate))
        {
            place--;
        }

        if (place < 0)
        {
            held.Add((gate, 1 << bit));
        }
        else
        {
            held[place] = (gate, held[place].State | (1 << bit));
        }
    }

    /// <summary>For each state of a gate's modes, what it goes to, or null if it is left alone.</summary>
    private sealed record Columns(int[] Modes, (int State, Complex Factor)[]?[] Outcomes);
}
