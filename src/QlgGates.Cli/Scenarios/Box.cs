using QlgGates.Dirac;

namespace QlgGates.Cli.Scenarios;

/// <summary>
/// The sites between two corners, both included. Along an axis where the second comes first, it crosses the seam.
/// </summary>
internal sealed record Box(Torus Torus, int[] From, int[] To)
{
    /// <summary>From the keys <c>from</c> and <c>to</c> of a table.</summary>
    public static Box Read(Node table, Torus torus, bool mayWrap)
    {
        int[] from = table.Required("from").PerAxis(torus, (entry, axis) => entry.Count(0, torus.Lengths[axis] - 1));
        return new Box(
            torus,
            from,
            table.Required("to").PerAxis(torus, (entry, axis) => entry.Count(mayWrap ? 0 : from[axis], torus.Lengths[axis] - 1))
        );
    }

    public IEnumerable<int> Sites()
    {
        (int[] xs, int[] ys, int[] zs) = (Along(0), Along(1), Along(2));
        (int width, int depth) = (Torus.Lengths[0], Torus.Lengths.ElementAtOrDefault(1));
        return zs.SelectMany(z => ys.Select(y => width * (y + (depth * z)))).SelectMany(line => xs.Select(x => line + x));
    }

    private int[] Along(int axis) =>
        axis >= Torus.Dimensions
            ? [0]
            :
            [
                .. Enumerable
                    .Range(0, Torus.Lengths[axis])
                    .Where(x => From[axis] <= To[axis] ? x >= From[axis] && x <= To[axis] : x >= From[axis] || x <= To[axis]),
            ];
}
