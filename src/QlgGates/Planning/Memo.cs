using System.Collections.Concurrent;
using System.Runtime.CompilerServices;

namespace QlgGates.Planning;

/// <summary>What is derived from a plan or a shape: made once for each key, and kept as long as its owner lives.</summary>
internal sealed class Memo<TOwner, TKey, TValue>(Func<TOwner, TKey, TValue> make)
    where TOwner : class
    where TKey : notnull
{
    private readonly Memo<TOwner, ConcurrentDictionary<TKey, TValue>> _known = new(_ => new(concurrencyLevel: 1, capacity: 1));

    public TValue this[TOwner owner, TKey key] =>
        _known[owner].GetOrAdd(key, static (key, call) => call.make(call.owner, key), (make, owner));
}

/// <summary>What is derived from a plan or a shape alone: made once, and kept as long as its owner lives.</summary>
/// <remarks>
/// A plan holds its own. With a new one at every step, the dead entries of a weak table would make each collection slower.
/// </remarks>
internal sealed class Memo<TOwner, TValue>(Func<TOwner, TValue> make)
    where TOwner : class
    where TValue : class
{
    private readonly ConditionalWeakTable<TOwner, TValue> _known = [];

    public TValue this[TOwner owner] =>
        owner is Plan plan ? (TValue)(plan.Derived(this) ?? plan.Keep(this, make(owner))) : _known.GetOrAdd(owner, make);
}
