using System.Runtime.CompilerServices;
using QlgGates.Algebra;
using QlgGates.Kernels;
using QlgGates.Machine;

namespace QlgGates.Simulation.Engines;

/// <summary>Keeps compiled operators while their operators live, and forgets them when together they grow too large.</summary>
internal static class OperatorCache
{
    /// <summary>For all but the latest, which has a budget of its own.</summary>
    private const long Budget = 32 << 20;

    private static readonly Lock Guarding = new();
    private static ConditionalWeakTable<FermionOperator, Dictionary<Key, Entry>> s_known = [];
    private static long s_bytes;

    /// <summary>The operator's parts, one for each space that its terms lead to.</summary>
    public static Lease Borrow(FermionOperator operation, OperandSpace source, OperatorUse use)
    {
        var key = new Key(source, use, KernelSettings.Current.NearCacheBytes, KernelSettings.Current.CoreCacheBytes);
        lock (Guarding)
        {
            if (s_known.TryGetValue(operation, out Dictionary<Key, Entry>? known) && known.TryGetValue(key, out Entry? entry))
            {
                return new Lease(operation, entry);
            }
        }

        CompiledOperator[] parts =
        [
            .. operation
                .Terms.GroupBy(source.After)
                .Where(part => part.Key == source || (part.Key is not null && part.Any(source.HasRoomFor)))
                .Select(part => new CompiledOperator([.. part], source, part.Key!, use)),
        ];
        return new Lease(operation, new Entry(key, parts));
    }

    /// <summary>Dead operators count until everything is forgotten, which costs no more than making them did.</summary>
    private static void Keep(FermionOperator operation, Entry entry)
    {
        long bytes = 512 + entry.Parts.Sum(part => part.Bytes);
        lock (Guarding)
        {
            bool isKnown = s_known.GetOrCreateValue(operation).GetValueOrDefault(entry.Key) == entry;
            long others = s_bytes - (isKnown ? entry.Bytes : 0);
            if (others > Budget)
            {
                (s_known, others) = ([], 0);
            }

            s_known.GetOrCreateValue(operation)[entry.Key] = entry;
            (entry.Bytes, s_bytes) = (bytes, others + bytes);
        }
    }

    /// <summary>Tables grow with use, so they are counted when it ends.</summary>
    internal readonly struct Lease(FermionOperator operation, Entry entry) : IDisposable
    {
        public CompiledOperator[] Parts => entry.Parts;

        public void Dispose() => Keep(operation, entry);
    }

    internal sealed class Entry(Key key, CompiledOperator[] parts)
    {
        public Key Key => key;

        public CompiledOperator[] Parts => parts;

        public long Bytes { get; set; }
    }

    internal readonly record struct Key(OperandSpace Source, OperatorUse Use, int NearCacheBytes, int CoreCacheBytes);
}
