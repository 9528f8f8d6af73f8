using System.Linq.Expressions;

namespace QlgGates.Cli.Scenarios;

/// <summary>Arithmetic on x, y, z and t. It is built from a fixed list of operations, so it can do nothing else.</summary>
internal sealed class Formula
{
    private static readonly ParameterExpression[] Variables =
    [
        .. "xyzt".Select(name => Expression.Parameter(typeof(double), $"{name}")),
    ];

    /// <param name="text">The formula.</param>
    /// <param name="allowed">The letters of the variables that it may use.</param>
    /// <exception cref="FormatException">The text is no formula. The message gives the place.</exception>
    public Formula(string text, string allowed)
    {
        var parser = new FormulaParser(
            text,
            [.. Variables.Where(variable => allowed.Contains(variable.Name!, StringComparison.Ordinal))]
        );
        Expression body = parser.Read();
        (UsesTime, UsesSpace) = (parser.Used.Contains("t"), parser.Used.Any(name => name != "t"));
        At = Expression
            .Lambda<Func<double, double, double, double, double>>(body, Variables)
            .Compile(preferInterpretation: parser.Used.Count == 0);
    }

    public bool UsesSpace { get; }

    public bool UsesTime { get; }

    /// <summary>The value at x, y, z and t.</summary>
    public Func<double, double, double, double, double> At { get; }
}
