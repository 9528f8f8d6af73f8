using System.Runtime.CompilerServices;

namespace QlgGates.Simulation.Engines;

/// <summary>The result of measuring some modes, as a test of basis states.</summary>
internal sealed class Outcome
{
    /// <summary>1 for a mode that was found occupied, and for one that was found empty more than all of those together.</summary>
    private readonly int[] _scores;
    private readonly int _found;

    public Outcome(int modes, int[] measured, int[] found)
    {
        (_scores, _found) = (new int[modes], found.Length);
        Array.ForEach(measured, mode => _scores[mode] = int.MaxValue);
        Array.ForEach(found, mode => _scores[mode] = 1);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Allows(ReadOnlySpan<int> occupied)
    {
        long score = 0;
        foreach (int mode in occupied)
        {
            score += _scores[mode];
        }

        return score == _found;
    }
}
