using System.Globalization;
using System.Linq.Expressions;
using System.Text.RegularExpressions;

namespace QlgGates.Cli.Scenarios;

/// <summary>
/// Reads a <see cref="Formula"/>. From loosest to tightest it has a comparison, sums, products, signs and powers.
/// </summary>
internal sealed partial class FormulaParser
{
    private static readonly Dictionary<string, Func<double, double>> Unary = new()
    {
        ["sin"] = Math.Sin,
        ["cos"] = Math.Cos,
        ["tan"] = Math.Tan,
        ["asin"] = Math.Asin,
        ["acos"] = Math.Acos,
        ["atan"] = Math.Atan,
        ["sinh"] = Math.Sinh,
        ["cosh"] = Math.Cosh,
        ["tanh"] = Math.Tanh,
        ["asinh"] = Math.Asinh,
        ["acosh"] = Math.Acosh,
        ["atanh"] = Math.Atanh,
        ["exp"] = Math.Exp,
        ["log"] = Math.Log,
        ["ln"] = Math.Log,
        ["log10"] = Math.Log10,
        ["log2"] = Math.Log2,
        ["sqrt"] = Math.Sqrt,
        ["erf"] = MathNet.Numerics.SpecialFunctions.Erf,
        ["abs"] = Math.Abs,
        ["floor"] = Math.Floor,
        ["ceil"] = Math.Ceiling,
        ["round"] = Math.Round,
        ["sign"] = Sign,
        ["step"] = Step,
    };

    private static readonly Dictionary<string, Func<double, double, double>> Binary = new()
    {
        ["min"] = Math.Min,
        ["max"] = Math.Max,
        ["mod"] = Mod,
        ["pow"] = Math.Pow,
        ["atan2"] = Math.Atan2,
        ["hypot"] = double.Hypot,
    };

    private readonly string _text;
    private readonly ParameterExpression[] _variables;
    private Match _token;
    private int _depth;

    public FormulaParser(string text, ParameterExpression[] variables) =>
        (_text, _variables, _token) = (text, variables, Token().Match(text));

    /// <summary>The variables that it has read.</summary>
    public HashSet<string> Used { get; } = [];

    /// <summary>The next token in its plain spelling, or "" at the end.</summary>
    private string Current =>
        _token.Value.ToLowerInvariant() switch
        {
            "−" or "–" => "-",
            "×" or "·" or "⋅" => "*",
            "**" => "^",
            "π" => "pi",
            "≤" => "<=",
            "≥" => ">=",
            var plain => plain,
        };

    public Expression Read()
    {
        if (_text.Length > ScenarioLimits.FormulaLength)
        {
            throw new FormatException(
                $"a formula may have at most {ScenarioLimits.FormulaLength:N0} characters, but has {_text.Length:N0}."
            );
        }

        Expression whole = Comparison();
        return Current == "" ? whole : throw Unexpected("an operator");
    }

    private static double Sign(double value) => value == 0 || double.IsNaN(value) ? value : Math.CopySign(1, value);

    private static double Step(double value) =>
        double.IsNaN(value) ? value
        : value >= 0 ? 1
        : 0;

    private static double Mod(double value, double period) => value - (period * Math.Floor(value / period));

    private static double Square(double value) => value * value;

    private static double AtLeast(double left, double right) => left == right ? 1 : Step(left - right);

    private static MethodCallExpression Call(Delegate function, params Expression[] arguments) =>
        Expression.Call(function.Method, arguments);

    [GeneratedRegex(
        @"(?<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+−]?[0-9]+)?)|(?<name>[A-Za-z_][A-Za-z0-9_]*|π)|\*\*|[<>]=|[^\s\u200B]"
    )]
    private static partial Regex Token();

    private bool Take(string token)
    {
        bool found = Current == token;
        _token = found ? _token.NextMatch() : _token;
        return found;
    }

    private Expression Comparison()
    {
        Expression left = Sum(),
            one = Expression.Constant(1.0);
        Expression compared =
            Take(">=") ? Call(AtLeast, left, Sum())
            : Take("<=") ? Call(AtLeast, Sum(), left)
            : Take("<") ? Expression.Subtract(one, Call(AtLeast, left, Sum()))
            : Take(">") ? Expression.Subtract(one, Call(AtLeast, Sum(), left))
            : left;
        return Current is "<" or ">" or "<=" or ">="
            ? throw Error("comparisons cannot be chained. Write (a < x)*(x < b).")
            : compared;
    }

    private Expression Sum()
    {
        Expression sum = Product();
        while (Current is "+" or "-")
        {
            sum =
                Take("+") ? Expression.Add(sum, Product())
                : Take("-") ? Expression.Subtract(sum, Product())
                : sum;
        }

        return sum;
    }

    private Expression Product()
    {
        // 2pi may only come first: people differ on what 1/2pi means.
        Expression product = Signed();
        if (product is ConstantExpression or UnaryExpression { Operand: ConstantExpression } && Current == "pi")
        {
            product = Expression.Multiply(product, Signed());
        }

        while (Current is "*" or "/")
        {
            product =
                Take("*") ? Expression.Multiply(product, Signed())
                : Take("/") ? Expression.Divide(product, Signed())
                : product;
        }

        return product;
    }

    private Expression Signed()
    {
        if (++_depth > ScenarioLimits.FormulaNesting)
        {
            throw Error($"a formula may be nested at most {ScenarioLimits.FormulaNesting} deep.");
        }

        Expression value =
            Take("-") ? Expression.Negate(Signed())
            : Take("+") ? Signed()
            : Power();
        _depth--;
        return value;
    }

    private Expression Power()
    {
        Expression value = Operand();
        Expression? exponent =
            Take("^") ? Signed()
            : Take("²") ? Expression.Constant(2.0)
            : Take("³") ? Expression.Constant(3.0)
            : null;
        return exponent is null ? value
            : exponent is ConstantExpression { Value: 2.0 } ? Call(Square, value)
            : Call(Math.Pow, value, exponent);
    }

    private Expression Operand()
    {
        string word = Current;
        if (Take("("))
        {
            return Closed(Comparison());
        }

        if (Unary.ContainsKey(word) || Binary.ContainsKey(word))
        {
            return Function(word);
        }

        Expression value =
            _token.Groups["number"].Success ? Expression.Constant(Number(word))
            : !_token.Groups["name"].Success ? throw Unexpected("a number, a name or '('")
            : word is "pi" or "e" ? Expression.Constant(word == "e" ? Math.E : Math.PI)
            : Array.Find(_variables, variable => variable.Name == word) ?? throw Unknown(word);
        Used.UnionWith(value is ParameterExpression ? [word] : []);
        Take(word);
        return value;
    }

    private MethodCallExpression Function(string name)
    {
        Take(name);
        Expression first = Take("(") ? Comparison() : throw Unexpected($"'(' after {name}");
        return Unary.TryGetValue(name, out Func<double, double>? unary) ? Closed(Call(unary, first))
            : Take(",") ? Closed(Call(Binary[name], first, Comparison()))
            : throw Unexpected($"',' and a second argument of {name}");
    }

    private T Closed<T>(T inside) => Take(")") ? inside : throw Unexpected("')'");

    private double Number(string digits) =>
        digits is ['0', >= '0' and <= '9', ..]
            ? throw Error($"the number {Node.Shortened(digits)} starts with a 0 that may be a slip.")
        : double.Parse(digits.Replace('−', '-'), CultureInfo.InvariantCulture) is var value && double.IsFinite(value) ? value
        : throw Error($"the number {Node.Shortened(digits)} is not finite.");

    private FormatException Unknown(string name) =>
        Error(
            name is "x" or "y" or "z" or "t"
                ? $"there is no {name} here, only {string.Join(", ", _variables.Select(variable => variable.Name))}."
                : $"unknown name '{Node.Shortened(name)}'. {Spelling.Advice(name, [.. _variables.Select(variable => variable.Name!), "pi", "e", .. Unary.Keys, .. Binary.Keys])}"
        );

    private FormatException Unexpected(string wanted)
    {
        bool isOperand = _token.Groups["number"].Success || _token.Groups["name"].Success || Current == "(";
        string advice =
            Current == "," ? " Decimals take a point."
            : isOperand && wanted is "an operator" or "')'" ? " A product needs a *."
            : "";
        return Error(
            $"expected {wanted}, but found {(Current == "" ? "the end" : $"'{Node.Shortened(_token.Value)}'")}.{advice}"
        );
    }

    private FormatException Error(string cause)
    {
        int place = _token.Success ? _token.Index : _text.Length;
        string near = _text.Length <= 60 ? _text : $"…{_text[Math.Max(0, place - 20)..Math.Min(_text.Length, place + 20)]}…";
        return new FormatException($"at character {place + 1} of \"{near.ReplaceLineEndings(" ")}\", {cause}");
    }
}
