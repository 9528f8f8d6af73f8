using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using QlgGates.Circuits;

namespace QlgGates.Planning;

/// <summary>
/// What the engines need to know of a circuit, worked out from its gate list alone and kept while it is unchanged.
/// </summary>
internal sealed class Plan
{
    private static readonly ConditionalWeakTable<Circuit, Plan> Known = [];

    private readonly ConcurrentDictionary<object, object> _derived = [];

    private Plan(Circuit circuit)
    {
        (Modes, Gates) = (circuit.Modes, [.. circuit.Gates]);
        FirstNumberChanging = Gates.FirstOrDefault(placed => !placed.Gate.ConservesNumber);

        // Kernels skip amplitudes whose modes are empty, so the phase of the empty state is taken out.
        Operation[] operations = [.. Gates.Select(Operation.Of)];
        for (int i = 0; i < operations.Length; i++)
        {
            GateMatrix matrix = operations[i].Matrix;
            if (matrix[0, 0] != 1 && matrix.ConservesNumber)
            {
                GlobalAngle = Math.IEEERemainder(GlobalAngle + matrix[0, 0].Phase, Math.Tau);
                operations[i] = operations[i]
                    .With(GateMatrix.Of((row, column) => row + column == 0 ? 1 : matrix[row, column] / matrix[0, 0]));
            }
        }

        Segmentes = Segment.Split(operations);
        Operations = Fusion.Of(Segmentes.SelectMany(segment => segment.Permutation?.Route(Modes) ?? segment.Operations));
    }

    public int Modes { get; }

    public PlacedGate[] Gates { get; }

    public PlacedGate? FirstNumberChanging { get; }

    /// <summary>The angle of the phase by which the circuit differs from its operations.</summary>
    public double GlobalAngle { get; }

    /// <summary>The circuit, with its runs of SWAPs marked as permutations.</summary>
    public IReadOnlyList<Segment> Segmentes { get; }

    /// <summary>The circuit, with permutations routed through neighbours and then everything fused.</summary>
    public Operation[] Operations { get; }

    /// <summary><see cref="Operations"/> in layers.</summary>
    public List<List<Operation>> Layers => field ??= Layering.Of(Operations);

    /// <summary>A circuit only ever grows, so its gate count tells whether it has changed.</summary>
    public static Plan For(Circuit circuit)
    {
        if (!Known.TryGetValue(circuit, out Plan? plan) || plan.Gates.Length != circuit.Count)
        {
            Known.AddOrUpdate(circuit, plan = new Plan(circuit));
        }

        return plan;
    }

    /// <summary>Something an engine derives from the plan, made once for each key.</summary>
    public TValue Derived<TKey, TValue>(TKey key, Func<Plan, TKey, TValue> make)
        where TKey : notnull
    {
        var cache =
            (ConcurrentDictionary<TKey, TValue>)
                _derived.GetOrAdd(typeof(ConcurrentDictionary<TKey, TValue>), static _ => new ConcurrentDictionary<
                    TKey,
                    TValue
                >());
        return cache.GetOrAdd(key, static (key, call) => call.make(call.plan, key), (make, plan: this));
    }
}
