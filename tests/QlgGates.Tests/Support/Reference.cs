using System.Text.Json;

namespace QlgGates.Tests.Support;

/// <summary>The cases in Reference/, computed with OpenFermion.</summary>
internal static class Reference
{
    public static JsonElement[] Cases(string name) =>
        [
            .. JsonDocument
                .Parse(File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "Reference", name + ".json")))
                .RootElement.GetProperty("cases")
                .EnumerateArray(),
        ];

    public static int Int(this JsonElement parent, string key) => parent.GetProperty(key).GetInt32();

    public static string Text(this JsonElement parent, string key) => parent.GetProperty(key).GetString();

    public static int[] Ints(this JsonElement parent, string key) => parent.GetProperty(key).Deserialize<int[]>();

    public static double[] Doubles(this JsonElement parent, string key) => parent.GetProperty(key).Deserialize<double[]>();

    public static Complex Complex(this JsonElement value) =>
        value.ValueKind == JsonValueKind.Array ? new Complex(value[0].GetDouble(), value[1].GetDouble()) : value.GetDouble();

    public static Complex[] Complexes(this JsonElement list) => [.. list.EnumerateArray().Select(Complex)];

    public static Circuit Circuit(this JsonElement example)
    {
        var circuit = new Circuit(example.Int("modes"));
        foreach (JsonElement entry in example.GetProperty("gates").EnumerateArray())
        {
            Complex[] a = entry.GetProperty("args").Complexes();
            Gate gate = entry.Text("gate") switch
            {
                "Conservative" => Gate.Conservative(a[0], a[1], a[2], a[3], a[4]),
                "Idempotent" => Gate.Idempotent(a[0], a[1], (int)a[2].Real),
                "TriIdempotent" => Gate.TriIdempotent(a[0], a[1], (int)a[2].Real),
                "Swap" => Gate.Swap(a[0].Real, (int)a[1].Real),
                "SqrtSwap" => Gate.SqrtSwap(a[0].Real, (int)a[1].Real),
                "ASwap" => Gate.ASwap(a[0].Real, (int)a[1].Real),
                "SqrtASwap" => Gate.SqrtASwap(a[0].Real, (int)a[1].Real),
                "Collide" => Gate.Collide(a[0].Real, a[1].Real),
                "Number" => Gate.Number(a[0].Real),
                "NumberNumber" => Gate.NumberNumber(a[0].Real),
                "Tunneling" => Gate.Tunneling(a[0].Real),
                "FSim" => Gate.FSim(a[0].Real, a[1].Real),
                "Givens" => Gate.Givens(a[0].Real, a[1].Real),
                var other => throw new InvalidDataException(other),
            };
            circuit.Add(entry.GetProperty("onQubits").GetBoolean() ? gate.OnQubits() : gate, entry.Ints("on"));
        }

        return circuit;
    }

    public static Interaction Interaction(this JsonElement example) =>
        example.GetProperty("interaction") is var given && given.ValueKind == JsonValueKind.Number
            ? QlgGates.Dirac.Interaction.Phase(given.GetDouble())
        : given.GetString() == "free" ? QlgGates.Dirac.Interaction.Free
        : QlgGates.Dirac.Interaction.Paper;

    public static DiracLattice Lattice(this JsonElement example)
    {
        Statistics statistics = example.Text("statistics") == "fermion" ? Statistics.Fermion : Statistics.HardCoreBoson;
        return new DiracLattice(
            example.Int("sites"),
            example.Doubles("mass"),
            example.Doubles("gamma"),
            example.Doubles("potential"),
            example.Interaction(),
            statistics
        );
    }
}
