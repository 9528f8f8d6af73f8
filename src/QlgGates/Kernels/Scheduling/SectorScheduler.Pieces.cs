using QlgGates.Circuits;
using QlgGates.Machine;
using QlgGates.Planning;

namespace QlgGates.Kernels;

// Distant gates fit no layer and no window. But diagonal ones and runs of SWAPs have kernels that take any number of them
// at once, so a circuit may be cheaper cut into those and the pieces between them.
internal sealed unsafe partial class SectorScheduler
{
    /// <summary>A circuit with no more distant gates or layers than this is left whole.</summary>
    private const int Few = 8;

    private readonly Lazy<Schedule<SectorSpan>?> _inPieces;

    private SectorProduct Space => field ??= new([(Shape.Modes, _particles)]);

    public override (Schedule<SectorSpan> Schedule, int Batch) Next(int times)
    {
        (Schedule<SectorSpan> Schedule, int Batch) whole = base.Next(times);
        return
            _inPieces.Value is { } pieces
            && (Settings.Strategy == Strategy.Pieces || pieces.Cost < whole.Schedule.Cost / whole.Schedule.Times)
            ? (pieces, times)
            : whole;
    }

    private static bool IsDistant(OperationShape operation) => !NeighbourLayer.Takes(operation);

    private Schedule<SectorSpan>? CheapestPieces()
    {
        bool isWorthTrying =
            Settings.Strategy == Strategy.Pieces
            || (Settings.Strategy == Strategy.Cheapest && (Shape.Layers.Length > Few || Shape.Operations.Count(IsDistant) > Few));
        if (!isWorthTrying || Shape.IsSlice || _layout.Copies > 1)
        {
            return null;
        }

        Schedule<SectorSpan>? routed = InPieces(Shape, plan => plan),
            unrouted = Shape.Unrouted.Operations.Any(operation => operation.Kind == OperationKind.Permutation)
                ? InPieces(Shape.Unrouted, plan => plan.Unrouted)
                : null;
        return routed is null || unrouted?.Cost < routed.Cost || Settings.Strategy == Strategy.Pieces
            ? unrouted ?? routed
            : routed;
    }

    /// <summary>Null if the shape has nothing to cut at.</summary>
    private Schedule<SectorSpan>? InPieces(CircuitShape shape, Func<Plan, Plan> numbersOf)
    {
        var schedule = new Schedule<SectorSpan>(1);
        OperationShape[] operations = shape.Operations;
        int unclaimed = 0;
        void AddUpTo(int end) =>
            schedule.Add(new SectorScheduler(shape.Slice(unclaimed..end), _layout, Settings).Next(1).Schedule, numbersOf);
        for (int start = 0, end; start < operations.Length; start = Math.Max(end, start + 1))
        {
            for (end = start; end < operations.Length && operations[end] is { IsNarrow: true, Pattern.IsDiagonal: true };)
            {
                end++;
            }

            if (operations[start].Kind == OperationKind.Permutation)
            {
                AddUpTo(start);
                AddPermutation(schedule, shape.PermutationOf(operations[start]));
                unclaimed = start + 1;
            }
            else if (end > start && operations[start..end] is var diagonal && IsWorthAPass(diagonal))
            {
                AddUpTo(start);
                schedule.Add(PairPhases.Cost(Space, diagonal.Length), plan =>
                {
                    Plan numbers = numbersOf(plan);
                    var phases = new PairPhases(Space, diagonal.Select(gate => (gate.Low, gate.High, numbers.Conserving(gate))));
                    return state => phases.Apply(state.Origin);
                });
                unclaimed = end;
            }
        }

        if (unclaimed == 0)
        {
            return null;
        }

        AddUpTo(operations.Length);
        return schedule;
    }

    private bool IsWorthAPass(OperationShape[] diagonal) =>
        diagonal.Any(IsDistant)
        && PairPhases.Cost(Space, diagonal.Length) is < double.PositiveInfinity and var cost
        && (Settings.Strategy == Strategy.Pieces || cost < diagonal.Where(IsDistant).Sum(GateCost));

    private void AddPermutation(Schedule<SectorSpan> schedule, ModePermutation permutation)
    {
        int[] sources = [.. Enumerable.Range(0, Shape.Modes)];
        foreach ((int from, int to) in permutation.Moves)
        {
            sources[to] = from;
        }

        int[][] involutions =
        [
            .. Enumerable
                .Reverse(Involutions.Of(sources))
                .Where(partners => partners.Index().Any(mode => mode.Item != mode.Index)),
        ];
        double each = SectorInvolution.Cost(Shape.Modes, _particles);
        if (
            _particles == 2
            && new PairPermutation(sources, permutation.IsFermionic) is var rows
            && (rows.Cost < each * involutions.Length || (Settings.Strategy == Strategy.Pieces && double.IsFinite(rows.Cost)))
        )
        {
            schedule.Add(rows.Cost, _ => rows.Apply);
            return;
        }

        foreach (int[] partners in involutions)
        {
            schedule.Add(each, _ => new SectorInvolution(partners, permutation.IsFermionic).Apply);
        }
    }
}
