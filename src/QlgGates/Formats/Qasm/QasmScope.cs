namespace QlgGates.Formats;

/// <summary>The names that an expression may use.</summary>
/// <param name="Constants">The program's constants.</param>
/// <param name="Parameters">The parameters of the gate being defined, with their places. They hide constants.</param>
internal sealed record QasmScope(Dictionary<string, (double Value, bool IsWhole)> Constants, Dictionary<string, int> Parameters)
{
    public static QasmScope Global(bool isVersionThree)
    {
        (string Name, double Value)[] builtIn = isVersionThree
            ? [("pi", Math.PI), ("π", Math.PI), ("tau", Math.Tau), ("τ", Math.Tau), ("euler", Math.E), ("ℇ", Math.E)]
            : [("pi", Math.PI)];
        return new(builtIn.ToDictionary(constant => constant.Name, constant => (constant.Value, false)), []);
    }
}
