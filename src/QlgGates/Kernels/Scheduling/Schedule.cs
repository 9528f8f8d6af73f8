using QlgGates.Planning;

namespace QlgGates.Kernels;

/// <summary>Fills in one pass of a schedule with the numbers of a plan.</summary>
internal delegate Action<TState> PassCompiler<TState>(Plan plan);

/// <summary>
/// Passes over a state that together apply a circuit's shape a fixed number of times, with their estimated cost.
/// </summary>
/// <remarks>Costs are about nanoseconds of one core. Only their ratios matter.</remarks>
internal sealed class Schedule<TState>(int times)
{
    private readonly List<PassCompiler<TState>> _passes = [];

    public int Times => times;

    public double Cost { get; private set; }

    public void Add(double cost, PassCompiler<TState> pass)
    {
        Cost += cost;
        _passes.Add(pass);
    }

    /// <summary>Appends a schedule of one repetition, whose numbers come from a plan derived from this one's.</summary>
    public void Add(Schedule<TState> piece, Func<Plan, Plan> numbersOf)
    {
        Cost += piece.Cost;
        _passes.AddRange(piece._passes.Select(pass => (PassCompiler<TState>)(plan => pass(numbersOf(plan)))));
    }

    public Action<TState>[] Compile(Plan plan) => [.. _passes.Select(pass => pass(plan))];
}
