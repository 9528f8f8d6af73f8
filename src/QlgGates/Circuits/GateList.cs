using System.Collections;
using System.Collections.ObjectModel;

namespace QlgGates.Circuits;

/// <summary>A circuit's gates, stored as runs and read as a plain list.</summary>
internal sealed class GateList : IReadOnlyList<PlacedGate>
{
    private readonly List<GateRun> _runs = [];

    /// <summary>The index of each run's first gate.</summary>
    private readonly List<int> _starts = [];

    public int Count { get; private set; }

    public ReadOnlyCollection<GateRun> Runs => _runs.AsReadOnly();

    public PlacedGate this[int index]
    {
        get
        {
            int run = _starts.BinarySearch(Guard.Between(index, 0, Count - 1));
            run = run < 0 ? ~run - 1 : run;
            return _runs[run][index - _starts[run]];
        }
    }

    public void Add(GateRun run)
    {
        RequireRoom(run.Count);
        _runs.Add(run);
        _starts.Add(Count);
        Count += run.Count;
    }

    /// <summary>Adds all the runs, or none if they are too many.</summary>
    public void Add(GateRun[] runs)
    {
        RequireRoom(runs.Sum(run => (long)run.Count));
        Array.ForEach(runs, Add);
    }

    public IEnumerator<PlacedGate> GetEnumerator()
    {
        foreach (GateRun run in _runs)
        {
            for (int index = 0; index < run.Count; index++)
            {
                yield return run[index];
            }
        }
    }

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    private void RequireRoom(long added)
    {
        if (Count + added > Array.MaxLength)
        {
            throw new InvalidOperationException(
                Guard.Text($"A circuit holds at most {Array.MaxLength:N0} gates, but would have {Count + added:N0}.")
            );
        }
    }
}
