namespace QlgGates.Verification.Proofs;

/// <summary>Finds which of a list of steps an operator on some modes meets as it spreads through them.</summary>
internal sealed class ConeFinder
{
    private readonly IReadOnlyList<Step> _steps;
    private readonly Dictionary<(int Mode, bool Changing), List<int>> _positions = [];

    public ConeFinder(IReadOnlyList<Step> steps)
    {
        _steps = steps;
        void Note((int, bool) key, int position) => (_positions.GetValueOrDefault(key) ?? (_positions[key] = [])).Add(position);
        for (int i = 0; i < steps.Count; i++)
        {
            foreach (int mode in steps[i].Modes)
            {
                Note((mode, false), i);
                if (!steps[i].Matrix.IsDiagonal)
                {
                    Note((mode, true), i);
                }
            }
        }
    }

    /// <summary>The light cone, in order, or null if it has more than <paramref name="mostModes"/>.</summary>
    public List<Step>? From(IEnumerable<int> start, int mostModes) => Spread(start, mostModes, overVacuum: false);

    /// <summary>
    /// The conserving steps that particles from these modes can meet if all others are empty. A diagonal step is cut down to
    /// the modes that they can have reached.
    /// </summary>
    public List<Step> OverVacuum(IEnumerable<int> start) => Spread(start, int.MaxValue, overVacuum: true)!;

    private static Step OnlyOn(Step step, Predicate<int> isKept)
    {
        int[] kept = Array.FindAll(step.Modes, isKept);
        int Widened(int state) => kept.Select((mode, j) => ((state >> j) & 1) << Array.IndexOf(step.Modes, mode)).Sum();
        return kept.Length == step.Modes.Length
            ? step
            : step with
            {
                Modes = kept,
                Matrix = step.Matrix.On(kept.Length, (row, column) => step.Matrix[Widened(row), Widened(column)]),
            };
    }

    private List<Step>? Spread(IEnumerable<int> start, int mostModes, bool overVacuum)
    {
        // Where the operator is still diagonal, diagonal steps commute with it.
        Dictionary<int, bool> isDiagonal = start.ToDictionary(mode => mode, _ => false);
        var pending = new PriorityQueue<int, int>();
        void Follow(int mode, int after)
        {
            if (_positions.TryGetValue((mode, isDiagonal[mode]), out List<int>? positions))
            {
                int found = positions.BinarySearch(after),
                    next = found < 0 ? ~found : found + 1;
                if (next < positions.Count)
                {
                    pending.Enqueue(positions[next], positions[next]);
                }
            }
        }

        Array.ForEach([.. isDiagonal.Keys], mode => Follow(mode, -1));
        var cone = new List<Step>();
        for (int last = -1; isDiagonal.Count <= mostModes && pending.TryDequeue(out int i, out _); last = i)
        {
            if (i == last)
            {
                continue;
            }

            Step step = overVacuum && _steps[i].Matrix.IsDiagonal ? OnlyOn(_steps[i], isDiagonal.ContainsKey) : _steps[i];
            cone.Add(step);
            foreach (int mode in step.Modes)
            {
                isDiagonal[mode] = isDiagonal.GetValueOrDefault(mode, true) && step.Matrix.IsDiagonal;
                Follow(mode, i);
            }
        }

        return isDiagonal.Count <= mostModes ? cone : null;
    }
}
