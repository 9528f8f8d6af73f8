using System.Collections.Concurrent;
using System.Runtime.CompilerServices;

namespace QlgGates.Planning;

/// <summary>What is derived from a plan or a shape: made once for each key, and kept as long as its owner lives.</summary>
internal sealed class Memo<TOwner, TKey, TValue>(Func<TOwner, TKey, TValue> make)
    where TOwner : class
    where TKey : notnull
{
    private readonly ConditionalWeakTable<TOwner, ConcurrentDictionary<TKey, TValue>> _known = [];

    public TValue this[TOwner owner, TKey key] =>
        _known
            .GetValue(owner, static _ => new ConcurrentDictionary<TKey, TValue>(concurrencyLevel: 1, capacity: 1))
            .GetOrAdd(key, static (key, call) => call.make(call.owner, key), (make, owner));
}

/// <summary>What is derived from a plan or a shape alone: made once, and kept as long as its owner lives.</summary>
internal sealed class Memo<TOwner, TValue>(Func<TOwner, TValue> make)
    where TOwner : class
    where TValue : class
{
    private readonly ConditionalWeakTable<TOwner, TValue> _known = [];

    public TValue this[TOwner owner] => _known.GetOrAdd(owner, make);
}
