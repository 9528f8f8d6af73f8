using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using QlgGates.Machine;

namespace QlgGates.Simulation.Engines;

/// <summary>Takes a sparse table through stages on all cores, and leaves the entries of the table it starts from alone.</summary>
/// <remarks>
/// To mix, the entries are sorted by the hash of their orbit into parts, which share no image. Each part's image is counted,
/// and then written straight to its place. So there are at most three tables, none with an index, and two integers for
/// each entry of one of them. The parts depend on the nonzero entries alone: neither the threads nor the zeros that
/// loading a state drops change a result or the order of its entries.
/// </remarks>
internal sealed class SparseRun
{
    /// <summary>About how many amplitudes of a sector cost as much as one entry.</summary>
    private const int EntryCost = 64;

    private const int MostParts = 1024;
    private const int MostChunks = 128;

    private readonly SparseTable _start;
    private SparseTable? _spare;
    private SparseTable? _scratch;

    /// <summary>The nonzero entries, part after part.</summary>
    private int[] _order = [];

    /// <summary>First each entry's hash, and then the stage's notes on <see cref="_order"/>.</summary>
    private int[] _notes = [];

    public SparseRun(SparseTable start)
    {
        start.Trim();
        Current = _start = start;
    }

    public SparseTable Current { get; private set; }

    /// <summary>Spreads the bits of a mode, so that a sum of these hashes a set of modes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static uint Scatter(int mode)
    {
        ulong bits = ((ulong)mode + 1) * 0x9E3779B97F4A7C15;
        return (uint)(((bits ^ (bits >> 29)) * 0xBF58476D1CE4E5B9) >> 32);
    }

    public void Move(IMovingStage stage)
    {
        SparseTable source = Current,
            target = source == _start ? Next(source.Count) : source;
        int chunks = Chunks(source.Count);
        if (chunks == 1)
        {
            Move(stage, source, target, ..);
        }
        else
        {
            InChunks(source.Count, chunks, Mover(stage, source, target));
        }

        Current = target;
    }

    public void Mix(IMixingStage stage)
    {
        SparseTable source = Current;
        if (_order.Length < source.Count)
        {
            (_order, _notes) = ([], []);
            int length = source.Count + Math.Max(source.Count / 8, 16);
            source.RequireRoom(2.0 * sizeof(int) * length);
            (_order, _notes) = (GC.AllocateUninitializedArray<int>(length), GC.AllocateUninitializedArray<int>(length));
        }

        SparseTable target = Chunks(source.Count) == 1 ? MixHere(stage, source) : MixShared(stage, source);
        (Current, _spare) = (target, source == _start ? null : source);
    }

    private static int Chunks(int entries) => Workers.Items((long)entries * EntryCost, MostChunks);

    private static void InChunks(int entries, int chunks, Action<int, Range> body) =>
        Workers.For(chunks, (long)entries * EntryCost, chunk =>
            body(chunk, (int)Workers.Cut(entries, chunk, chunks)..(int)Workers.Cut(entries, chunk + 1, chunks))
        );

    private static Action<int, Range> Mover(IMovingStage stage, SparseTable source, SparseTable target) =>
        (_, entries) => Move(stage, source, target, entries);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Move(IMovingStage stage, SparseTable source, SparseTable target, Range entries)
    {
        (int first, int count) = entries.GetOffsetAndLength(source.Count);
        int particles = source.Particles;
        Span<int> keys = target.Keys.Slice(first * particles, count * particles);
        Span<Complex> before = source.Values[entries],
            after = target.Values[entries];
        source.Keys.Slice(first * particles, count * particles).CopyTo(keys);
        for (int i = 0; i < count; i++)
        {
            after[i] = before[i] * stage.Move(keys.Slice(i * particles, particles));
        }
    }

    private SparseTable Next(double count)
    {
        _spare ??= new SparseTable(_start.Particles);
        _spare.Reset(count);
        (SparseTable next, _spare) = (_spare, null);
        return next;
    }

    /// <summary>Does what <see cref="MixShared"/> would do with one part, without its bookkeeping.</summary>
    private SparseTable MixHere(IMixingStage stage, SparseTable source)
    {
        int count = 0;
        for (int index = 0; index < source.Count; index++)
        {
            _order[count] = index;
            count += source.Values[index] == 0 ? 0 : 1;
        }

        var part = new SparsePart(source, _order.AsSpan(0, count), _notes, _scratch ??= new SparseTable(source.Particles));
        part.Scratch.Clear();
        SparseTable target = Next(stage.Count(part));
        stage.Write(part, target.Keys, target.Values);
        return target;
    }

    private SparseTable MixShared(IMixingStage stage, SparseTable source)
    {
        int[] starts = SortIntoParts(stage, source);
        var scratches = new ConcurrentStack<SparseTable>();
        void ForEachPart(Action<int, SparsePart> body) => Workers.For(starts.Length - 1, (long)source.Count * EntryCost, part =>
            {
                SparseTable scratch = scratches.TryPop(out SparseTable? used) ? used : new SparseTable(source.Particles);
                Range entries = starts[part]..starts[part + 1];
                scratch.Clear();
                body(part, new SparsePart(source, _order.AsSpan(entries), _notes.AsSpan(entries), scratch));
                scratches.Push(scratch);
            });

        double[] places = new double[starts.Length];
        ForEachPart((index, part) => places[index + 1] = stage.Count(part));
        for (int part = 1; part < places.Length; part++)
        {
            places[part] += places[part - 1];
        }

        SparseTable target = Next(places[^1]);
        ForEachPart(
            (index, part) =>
            {
                (int start, int end) = ((int)places[index], (int)places[index + 1]);
                stage.Write(part, target.Keys[(start * source.Particles)..(end * source.Particles)], target.Values[start..end]);
            }
        );
        return target;
    }

    /// <summary>A stable counting sort into <see cref="_order"/>. Returns the bounds of the parts.</summary>
    private int[] SortIntoParts(IMixingStage stage, SparseTable source)
    {
        int chunks = Chunks(source.Count),
            nonzero = 0;
        InChunks(source.Count, chunks, (_, entries) => Interlocked.Add(ref nonzero, Hash(stage, source, entries)));

        // Entry [chunk, part] is first a count, and then where the chunk's next entry of that part goes.
        int parts = Workers.Items((long)nonzero * EntryCost, Math.Clamp(nonzero / 4096, 2 * MostChunks, MostParts));
        int[] next = new int[chunks * parts],
            starts = new int[parts + 1];
        InChunks(source.Count, chunks, (chunk, entries) => Deal(entries, next.AsSpan(chunk * parts, parts), order: []));
        Accumulate(next, starts);
        InChunks(source.Count, chunks, (chunk, entries) => Deal(entries, next.AsSpan(chunk * parts, parts), _order));
        return starts;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Accumulate(int[] counts, int[] starts)
    {
        for (int part = 0, parts = starts.Length - 1, place = 0; part < parts; starts[++part] = place)
        {
            for (int i = part; i < counts.Length; i += parts)
            {
                (counts[i], place) = (place, place + counts[i]);
            }
        }
    }

    /// <summary>Notes the hashes of some entries, or −1 for a zero, and counts the others.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Hash(IMixingStage stage, SparseTable source, Range entries)
    {
        int nonzero = 0;
        for (int index = entries.Start.Value; index < entries.End.Value; index++)
        {
            _notes[index] = source.Values[index] == 0 ? -1 : (int)(stage.OrbitHash(source.Key(index)) >> 1);
            nonzero += _notes[index] < 0 ? 0 : 1;
        }

        return nonzero;
    }

    /// <summary>Counts some entries by their parts, and writes their indices if there is an order to write them to.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Deal(Range entries, Span<int> next, Span<int> order)
    {
        for (int index = entries.Start.Value; index < entries.End.Value; index++)
        {
            if (_notes[index] >= 0 && next[(int)(((long)_notes[index] * next.Length) >> 31)]++ is var place && !order.IsEmpty)
            {
                order[place] = index;
            }
        }
    }
}
