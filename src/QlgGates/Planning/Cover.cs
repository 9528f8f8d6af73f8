using System.Runtime.CompilerServices;

namespace QlgGates.Planning;

/// <summary>Cuts a list of operations into few parts, each of which needs only a few modes, wherever those lie.</summary>
/// <remarks>
/// An operation's cone is the modes that it needs, together with the cones of the waiting operations that it must follow.
/// A set of modes can take exactly the operations whose cones lie inside it. Sets grow greedily from each cone, and a beam
/// search keeps the sequences of sets that have taken most.
/// </remarks>
/// <param name="operations">What to cut, in order.</param>
/// <param name="room">Which sets a part may need. Every operation must fit by itself.</param>
/// <param name="effort">About how many sets to try for each part.</param>
internal sealed class Cover(Footprint[] operations, Room room, int effort)
{
    private const int MostCones = 64;

    /// <summary>
    /// How many operations that are not diagonal are looked at for a part. It bounds both time and a part's size.
    /// </summary>
    private const int LookAhead = 256;

    private const int MostDeferred = 1024;

    public List<Part> Parts()
    {
        Progress[] beam = [new Progress(null, new Part(default, []), [], 0, 0, 0)];
        Progress? finished;
        while (
            (finished = Array.Find(beam, progress => progress.Waiting.Length == 0 && progress.Next == operations.Length)) is null
        )
        {
            beam =
            [
                .. beam.SelectMany(Choices)
                    .OrderByDescending(choice => choice.Done)
                    .Select(Take)
                    .DistinctBy(progress => progress.Signature)
                    .Take(Math.Max(1, effort / MostCones)),
            ];
        }

        var parts = new List<Part>();
        for (; finished.Before is not null; finished = finished.Before)
        {
            parts.Add(finished.Part);
        }

        parts.Reverse();
        return parts;
    }

    private static int Lowest(UInt128 bits) => (int)UInt128.TrailingZeroCount(bits);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private List<Choice> Choices(Progress from)
    {
        List<(int Operation, Cone Cone)> ahead = Ahead(from);
        var cones = new List<Cone>();
        foreach ((_, Cone cone) in ahead)
        {
            if (cones.Count < MostCones && room.Fits(cone) && !cones.Contains(cone))
            {
                cones.Add(cone);
            }
        }

        Span<ulong> inside = stackalloc ulong[cones.Count];
        for (int outer = 0; outer < cones.Count; outer++)
        {
            inside[outer] = 0;
            for (int inner = 0; inner < cones.Count; inner++)
            {
                inside[outer] |= cones[inner].IsWithin(cones[outer]) ? 1UL << inner : 0;
            }
        }

        var choices = new List<Choice>();
        var tried = new HashSet<Cone>();
        for (int seed = 0; seed < Math.Min(cones.Count, effort); seed++)
        {
            if (Grown(cones[seed], cones, inside) is var modes && tried.Add(modes))
            {
                int done = from.Done;
                foreach ((int operation, Cone cone) in ahead)
                {
                    done += cone.IsWithin(modes) && !operations[operation].IsDiagonal ? 1 : 0;
                }

                choices.Add(new Choice(from, ahead, modes, done));
            }
        }

        return choices;
    }

    /// <summary>The next operations that are still to do, with their cones.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private List<(int Operation, Cone Cone)> Ahead(Progress from)
    {
        var ahead = new List<(int, Cone)>();
        Cone[] written = new Cone[128],
            touched = new Cone[128];
        int[] slots = [.. Enumerable.Range(0, 64)];
        for (int i = 0, seen = 0; seen < LookAhead && from.Next + i - from.Waiting.Length < operations.Length; i++)
        {
            int operation = i < from.Waiting.Length ? from.Waiting[i] : from.Next + i - from.Waiting.Length;
            (ulong needs, _, UInt128 writes, UInt128 reads) = operations[operation];
            var cone = new Cone(needs, operations[operation].Follow(slots));
            for (UInt128 rest = writes | reads; rest != 0; rest &= rest - 1)
            {
                cone |= ((writes >> Lowest(rest)) & 1) != 0 ? touched[Lowest(rest)] : written[Lowest(rest)];
            }

            for (UInt128 rest = writes | reads; rest != 0; rest &= rest - 1)
            {
                touched[Lowest(rest)] |= cone;
                written[Lowest(rest)] |= ((writes >> Lowest(rest)) & 1) != 0 ? cone : default;
            }

            ahead.Add((operation, cone));
            seen += writes == 0 ? 0 : 1;
        }

        return ahead;
    }

    /// <summary>Adds the cone that brings most others with it for the room that it takes, until none fits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Cone Grown(Cone modes, List<Cone> cones, ReadOnlySpan<ulong> inside)
    {
        while (true)
        {
            ulong held = 0;
            for (int i = 0; i < cones.Count; i++)
            {
                held |= cones[i].IsWithin(modes) ? 1UL << i : 0;
            }

            (Cone best, int bestGain, int bestPrice) = (modes, 0, 1);
            for (int i = 0; i < cones.Count; i++)
            {
                Cone grown = cones[i] | modes;
                int gain = BitOperations.PopCount(inside[i] & ~held),
                    price = room.Taken(grown) - room.Taken(modes);
                if (gain * bestPrice > bestGain * price && room.Fits(grown))
                {
                    (best, bestGain, bestPrice) = (grown, gain, price);
                }
            }

            if (bestGain == 0)
            {
                return modes;
            }

            modes = best;
        }
    }

    /// <summary>
    /// A diagonal operation waits until one that is taken must follow it, since it may then join others for free.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Progress Take(Choice choice)
    {
        (Progress from, List<(int Operation, Cone Cone)> ahead, Cone modes, int done) = choice;
        int next = Math.Max(from.Next, ahead[^1].Operation + 1),
            mayDefer = next == operations.Length && ahead.TrueForAll(entry => entry.Cone.IsWithin(modes)) ? 0 : MostDeferred;
        List<int> taken = [],
            waiting = [];
        (UInt128 written, ulong signature) = (0, from.Signature);
        for (int i = ahead.Count - 1; i >= 0; i--)
        {
            (int place, Cone cone) = ahead[i];
            Footprint operation = operations[place];
            if (!cone.IsWithin(modes) || (operation.IsDiagonal && (operation.Reads & written) == 0 && mayDefer-- > 0))
            {
                waiting.Add(place);
            }
            else
            {
                taken.Add(place);
                written |= operation.Writes;
                signature += BitOperations.RotateLeft(((ulong)place + 1) * 0x9E3779B97F4A7C15, place);
            }
        }

        taken.Reverse();
        waiting.Reverse();
        return new Progress(from, new Part(modes, [.. taken]), [.. waiting], next, done, signature);
    }

    /// <summary>The places of some operations, in order, and the modes that they need.</summary>
    internal sealed record Part(Cone Modes, int[] Operations);

    /// <summary>Parts so far. Still to do are the waiting operations, and then all from the next on.</summary>
    /// <remarks>Equal signatures show that two orders of parts have taken the same operations.</remarks>
    private sealed record Progress(Progress? Before, Part Part, int[] Waiting, int Next, int Done, ulong Signature);

    private readonly record struct Choice(Progress From, List<(int Operation, Cone Cone)> Ahead, Cone Modes, int Done);
}
