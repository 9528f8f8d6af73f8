using QlgGates.Algebra;
using QlgGates.Machine;

namespace QlgGates.Simulation.Engines;

/// <summary>
/// Amplitudes of one particle number, keyed by their occupied modes. It is a hash table with linear probing over
/// flat arrays, so an entry is no object and its memory can be checked before it grows.
/// </summary>
internal sealed class SparseTable(int particles)
{
    private int[] _keys = new int[4 * particles];
    private Complex[] _values = new Complex[4];

    /// <summary>An entry's index plus one, or 0 for a free slot. At most half are in use.</summary>
    private int[] _slots = new int[8];

    public int Particles { get; } = particles;

    public int Count { get; private set; }

    public Span<Complex> Values => _values.AsSpan(0, Count);

    /// <summary>The modes of every entry, one entry after another.</summary>
    public ReadOnlySpan<int> Keys => _keys.AsSpan(0, Count * Particles);

    public Complex this[ReadOnlySpan<int> occupied] => Slot(occupied) is > 0 and var slot ? _values[slot - 1] : 0;

    public static double Bytes(double entries, int particles) => entries * (24 + (4.0 * particles));

    public ReadOnlySpan<int> Key(int index) => _keys.AsSpan(index * Particles, Particles);

    /// <summary>The index of a state's entry, which is created with amplitude 0 if it is new.</summary>
    public int IndexOf(ReadOnlySpan<int> occupied)
    {
        ref int slot = ref Slot(occupied);
        if (slot == 0)
        {
            if (Count == _values.Length)
            {
                Grow();
                slot = ref Slot(occupied);
            }

            occupied.CopyTo(_keys.AsSpan(Count * Particles));
            _values[Count] = 0;
            slot = ++Count;
        }

        return slot - 1;
    }

    public void Add(ReadOnlySpan<int> occupied, Complex amplitude)
    {
        int index = IndexOf(occupied);
        _values[index] += amplitude;
    }

    public void Clear()
    {
        Array.Clear(_slots);
        Count = 0;
    }

    /// <summary>The indices of the nonzero entries, in sector order.</summary>
    public int[] InSectorOrder()
    {
        int[] order = [.. Enumerable.Range(0, Count).Where(index => _values[index] != 0)];
        Array.Sort(order, (a, b) => Occupancy.Compare(Key(a), Key(b)));
        return order;
    }

    private ref int Slot(ReadOnlySpan<int> occupied)
    {
        ulong hash = 0;
        foreach (int mode in occupied)
        {
            hash = (BitOperations.RotateLeft(hash, 29) + (uint)mode) * 0x9E3779B97F4A7C15;
        }

        int mask = _slots.Length - 1,
            place = (int)(hash >> (64 - BitOperations.Log2((uint)_slots.Length)));
        while (_slots[place] != 0 && !Key(_slots[place] - 1).SequenceEqual(occupied))
        {
            place = (place + 1) & mask;
        }

        return ref _slots[place];
    }

    private void Grow()
    {
        long capacity = 2L * Count;
        if (capacity >= 1 << 20 || Bytes(capacity, Particles) >= 1 << 24)
        {
            const string Advice =
                "The state has spread too far for the sparse backend: take fewer steps, or a lattice small enough for the sector backend.";
            string what = Guard.Text($"A sparse state of over {Count:N0} amplitudes");
            MemoryBudget.Require(Bytes(capacity, Particles), what, Advice);
            if (capacity * Math.Max(2, Particles) > Array.MaxLength)
            {
                throw new InsufficientMemoryException($"{what} is more than one table holds. {Advice}");
            }
        }

        Array.Resize(ref _keys, (int)capacity * Particles);
        Array.Resize(ref _values, (int)capacity);
        _slots = new int[2 * capacity];
        for (int index = 0; index < Count; index++)
        {
            Slot(Key(index)) = index + 1;
        }
    }
}
