using MathNet.Numerics.LinearAlgebra;

namespace QlgGates.Circuits;

/// <summary>Which basis states of a gate's modes its matrix links by nonzero entries.</summary>
internal static class LinkedStates
{
    /// <summary>The smallest sets, each ascending, between which every entry is exactly zero.</summary>
    public static List<int[]> Of(int size, Func<int, int, Complex> element)
    {
        var sets = new List<int[]>();
        bool[] taken = new bool[size];
        for (int first = 0; first < size; first++)
        {
            if (taken[first])
            {
                continue;
            }

            List<int> set = [first];
            for (int reached = 0; reached < set.Count; reached++)
            {
                for (int other = first + 1; other < size; other++)
                {
                    if (!taken[other] && (element(set[reached], other) != 0 || element(other, set[reached]) != 0))
                    {
                        taken[other] = true;
                        set.Add(other);
                    }
                }
            }

            sets.Add([.. set.Order()]);
        }

        return sets;
    }

    /// <summary>An entry that links an even particle number to an odd one, if there is any.</summary>
    public static (int Row, int Column)? FirstOdd(Matrix<Complex> matrix) =>
        matrix
            .EnumerateIndexed()
            .Where(entry => entry.Item3 != 0 && int.IsOddInteger(int.PopCount(entry.Item1 ^ entry.Item2)))
            .Select(entry => ((int, int)?)(entry.Item1, entry.Item2))
            .FirstOrDefault();
}
