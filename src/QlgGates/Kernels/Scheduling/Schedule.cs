namespace QlgGates.Kernels;

/// <summary>Passes over a state that together apply a plan a fixed number of times, with their estimated cost.</summary>
/// <remarks>Costs are nanoseconds of one core on the machine of docs/performance.md. Only their ratios matter.</remarks>
internal sealed class Schedule<TState>(int times)
{
    private readonly List<Action<TState>> _passes = [];

    public int Times => times;

    public double Cost { get; private set; }

    public void Add(double cost, Action<TState> pass)
    {
        Cost += cost;
        _passes.Add(pass);
    }

    public void Run(TState state)
    {
        foreach (Action<TState> pass in _passes)
        {
            pass(state);
        }
    }
}
