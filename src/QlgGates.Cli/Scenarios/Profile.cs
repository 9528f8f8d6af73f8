using QlgGates.Dirac;

namespace QlgGates.Cli.Scenarios;

/// <summary>A named shape for a field.</summary>
internal sealed class Profile(Node table, Torus torus, double defaultBase)
{
    public string Name { get; } =
        table
            .Only("profile", "inside", "outside", "from", "to", "base", "height", "curvature", "slope", "center")
            .Required("profile")
            .OneOf("well", "barrier", "harmonic", "linear");

    public Node Table => table;

    public double Base => table["base"]?.Number() ?? defaultBase;

    public double[] Center =>
        table["center"]?.PerAxis(torus, (entry, _) => entry.Number())
        ?? [.. torus.Lengths.Select(length => Name == "harmonic" ? length / 2.0 : 0)];

    public double[] Values() =>
        Name switch
        {
            "well" => Steps(
                table.Only("profile", "inside", "outside", "from", "to").Required("inside").Number(),
                table.Required("outside").Number()
            ),
            "barrier" => Steps(Base + table.Only("profile", "base", "height", "from", "to").Required("height").Number(), Base),
            "harmonic" => Power(
                table
                    .Only("profile", "base", "curvature", "center")
                    .Required("curvature")
                    .PerAxis(torus, (entry, _) => entry.Number() / 2, oneForAll: true),
                2
            ),
            _ => Power(
                table.Only("profile", "base", "slope", "center").Required("slope").PerAxis(torus, (entry, _) => entry.Number()),
                1
            ),
        };

    private double[] Steps(double inside, double outside)
    {
        double[] values = [.. Enumerable.Repeat(outside, torus.Sites)];
        foreach (int site in Box.Read(table, torus, mayWrap: false).Sites())
        {
            values[site] = inside;
        }

        return values;
    }

    private double[] Power(double[] factors, int power)
    {
        double[] values = [.. Enumerable.Repeat(Base, torus.Sites)];
        foreach ((int axis, double center) in Center.Index())
        {
            double[] along =
            [
                .. Enumerable.Range(0, torus.Lengths[axis]).Select(x => factors[axis] * Math.Pow(x - center, power)),
            ];
            for (int site = 0; site < values.Length; site++)
            {
                values[site] += along[torus.Coordinate(site, axis)];
            }
        }

        return values;
    }
}
