using QlgGates.Planning;

namespace QlgGates.Kernels;

/// <summary>The schedules of a circuit's shape, filled in with one circuit's numbers as they come to be used.</summary>
internal sealed class CompiledPlan<TState>(Plan plan, Scheduler<TState> scheduler)
{
    // A run uses a full batch and one remainder, so the last two are kept.
    private Compiled? _latest;
    private Compiled? _previous;

    /// <summary>How many of <paramref name="times"/> repetitions <see cref="Run"/> does in its first go.</summary>
    public int Batch(int times) => times == 0 ? 1 : scheduler.Next(times).Schedule.Times;

    public void Run(TState state, int times)
    {
        while (times > 0)
        {
            (Schedule<TState> schedule, int batch) = scheduler.Next(times);
            Action<TState>[] passes = PassesOf(schedule);
            for (int done = 0; done < batch; done += schedule.Times)
            {
                foreach (Action<TState> pass in passes)
                {
                    pass(state);
                }
            }

            times -= batch;
        }
    }

    private Action<TState>[] PassesOf(Schedule<TState> schedule)
    {
        (Compiled? latest, Compiled? previous) = (_latest, _previous);
        if (latest?.Schedule != schedule)
        {
            _previous = latest;
            _latest = latest = previous?.Schedule == schedule ? previous : new Compiled(schedule, schedule.Compile(plan));
        }

        return latest.Passes;
    }

    private sealed record Compiled(Schedule<TState> Schedule, Action<TState>[] Passes);
}
