using QlgGates.Algebra;
using QlgGates.Circuits;
using QlgGates.Planning;

namespace QlgGates.Simulation.Engines;

/// <summary>
/// A whole layer, or a whole permutation, as one trip over a sparse table. It looks up what happens to each particle,
/// so its cost does not depend on the number of gates.
/// </summary>
/// <remarks>
/// A stage replaces each creator in a†_p a†_q … by its image. Sorting the modes again gives the fermionic sign.
/// </remarks>
internal sealed class SparseStage : ISparseStage
{
    private readonly Dictionary<int, Move> _moves = [];
    private readonly bool _fermionic;

    public SparseStage(ModePermutation permutation)
    {
        _fermionic = permutation.IsFermionic;
        _moves = permutation.Moves.ToDictionary(move => move.From, move => new Move(move.To, Stay: 0, Go: 1, Filled: null));
    }

    public SparseStage(Plan plan, OperationShape[] layer)
    {
        _fermionic = layer.Any(operation => operation.Signs == SignRule.Fermionic);
        foreach (OperationShape operation in layer)
        {
            (Mixer hop, Complex filled) = plan.Conserving(operation);
            _moves[operation.High] = new Move(operation.Low, hop.D, hop.B, Filled: 1);
            _moves[operation.Low] = new Move(operation.High, hop.A, hop.C, filled);
        }
    }

    public void Apply(SparseTable source, SparseTable target)
    {
        int[] settled = new int[source.Particles],
            image = new int[source.Particles];
        var splitting = new List<(int Particle, Move Move)>();
        for (int index = 0; index < source.Count; index++)
        {
            if (source.Values[index] == 0)
            {
                continue;
            }

            Complex common = source.Values[index] * Settle(source.Key(index), settled, splitting);

            // Memory runs out long before the count of outcomes would overflow.
            for (long outcome = 0; outcome < 1L << Math.Min(splitting.Count, 62); outcome++)
            {
                Complex amplitude = common;
                settled.CopyTo(image, 0);
                for (int i = 0; i < splitting.Count; i++)
                {
                    (int particle, Move move) = splitting[i];
                    bool goes = i < 62 && ((outcome >> i) & 1) != 0;
                    amplitude *= goes ? move.Go : move.Stay;
                    image[particle] = goes ? move.Target : image[particle];
                }

                int sign = Occupancy.Sort(image);
                target.Add(image, _fermionic && sign < 0 ? -amplitude : amplitude);
            }
        }
    }

    /// <summary>Moves the particles that have one outcome and returns their phase. Lists those that have two.</summary>
    private Complex Settle(ReadOnlySpan<int> occupied, int[] settled, List<(int, Move)> splitting)
    {
        Complex phase = 1;
        occupied.CopyTo(settled);
        splitting.Clear();
        for (int particle = 0; particle < occupied.Length; particle++)
        {
            if (!_moves.TryGetValue(occupied[particle], out Move? move))
            {
                continue;
            }

            if (move.Filled is { } filled && occupied.BinarySearch(move.Target) >= 0)
            {
                phase *= filled;
            }
            else if (move.Stay != 0 && move.Go != 0)
            {
                splitting.Add((particle, move));
            }
            else
            {
                phase *= move.Stay + move.Go;
                settled[particle] = move.Go == 0 ? settled[particle] : move.Target;
            }
        }

        return phase;
    }

    /// <summary>
    /// A particle stays or goes to the target. In a gate, an occupied target blocks it, and it takes
    /// <paramref name="Filled"/> instead; of the two blocked particles, the lower takes the gate's whole phase.
    /// </summary>
    private sealed record Move(int Target, Complex Stay, Complex Go, Complex? Filled);
}
