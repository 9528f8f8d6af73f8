using System.Globalization;

namespace QlgGates.Formats;

/// <summary>A parameter expression, held in postfix order so that evaluating it takes no recursion.</summary>
/// <remarks>Each method that reads a part gives its value if it is an integer of version 3. Those are all constants.</remarks>
internal sealed class QasmExpression
{
    private readonly List<Action<Stack<double>, double[]>> _steps = [];
    private readonly QasmTokens _tokens;
    private readonly QasmScope _scope;

    /// <summary>Whether the value is to be an integer, so that a quotient is surely meant to be cut.</summary>
    private readonly bool _isCount;
    private readonly double? _whole;

    /// <summary>Reads an expression.</summary>
    public QasmExpression(QasmTokens tokens, QasmScope scope, bool isCount = false)
    {
        (_tokens, _scope, _isCount) = (tokens, scope, isCount);
        _whole = ReadSum(0);
    }

    public int Length => _steps.Count;

    /// <summary>Reads a size, an index or a count.</summary>
    public static int ReadWhole(QasmTokens tokens, QasmScope scope)
    {
        int start = tokens.Offset;
        return new QasmExpression(tokens, scope, isCount: true)._whole switch
        {
            { } value when Math.Abs(value) <= int.MaxValue => (int)value,
            { } value => throw tokens.Error(start, $"Expected a whole number below 2^31, but found {value}."),
            null => throw tokens.Error(start, $"Expected a constant whole number, but found a real one or a parameter."),
        };
    }

    public double Evaluate(double[] arguments)
    {
        var stack = new Stack<double>();
        _steps.ForEach(step => step(stack, arguments));
        return stack.Pop();
    }

    private Func<double, double>? Function(string name) =>
        (name, _tokens.IsVersionThree) switch
        {
            ("(", _) => value => value,
            ("sin", _) => Math.Sin,
            ("cos", _) => Math.Cos,
            ("tan", _) => Math.Tan,
            ("exp", _) => Math.Exp,
            ("sqrt", _) => Math.Sqrt,
            ("ln", false) or ("log", true) => Math.Log,
            ("asin", false) or ("arcsin", true) => Math.Asin,
            ("acos", false) or ("arccos", true) => Math.Acos,
            ("atan", false) or ("arctan", true) => Math.Atan,
            ("floor", true) => Math.Floor,
            ("ceiling", true) => Math.Ceiling,
            _ => null,
        };

    private double? ReadSum(int depth)
    {
        double? whole = ReadProduct(depth);
        while (_tokens.Current is "+" or "-")
        {
            whole = Combine(_tokens.Next() == "+" ? (a, b) => a + b : (a, b) => a - b, whole, ReadProduct(depth));
        }

        return whole;
    }

    private double? ReadProduct(int depth)
    {
        double? whole = ReadPower(depth);
        while (_tokens.Current is "*" or "/" || (_tokens.Current == "%" && _tokens.IsVersionThree))
        {
            (int offset, string sign, double? right) = (_tokens.Offset, _tokens.Next(), ReadPower(depth));
            bool cuts = sign == "/" && Math.Abs(whole % right ?? 0) > 0;
            if (cuts && !_isCount)
            {
                // The specification cuts it, and most who write it do not mean that.
                throw _tokens.Error(
                    offset,
                    $"{whole}/{right} is a division of integers, which OpenQASM 3 cuts to a whole number. Write {whole}.0/{right} for the fraction."
                );
            }

            Func<double, double, double> operation = sign switch
            {
                "*" => (a, b) => a * b,
                "%" => (a, b) => a % b,
                _ => cuts ? (a, b) => Math.Truncate(a / b) : (a, b) => a / b,
            };
            whole = Combine(operation, whole, right);
        }

        return whole;
    }

    private double? ReadPower(int depth)
    {
        if (depth > QasmLimits.Nesting)
        {
            throw _tokens.Error(_tokens.Offset, $"An expression may be nested at most {QasmLimits.Nesting} deep.");
        }

        if (_tokens.Current is "+" or "-")
        {
            int sign = _tokens.Next() == "+" ? 1 : -1;
            double? operand = ReadPower(depth + 1);
            _steps.Add((stack, _) => stack.Push(sign * stack.Pop()));
            return sign * operand;
        }

        double? whole = ReadOperand(depth);
        if (_tokens.IsVersionThree && _tokens.Current == "^")
        {
            throw _tokens.Error(_tokens.Offset, $"'^' is not supported: in OpenQASM 3 it is exclusive or, and a power is '**'.");
        }

        if (!_tokens.Take(_tokens.IsVersionThree ? "**" : "^"))
        {
            return whole;
        }

        double? exponent = ReadPower(depth + 1);
        return Combine(Math.Pow, whole, exponent < 0 ? null : exponent);
    }

    private double? ReadOperand(int depth)
    {
        if (_scope.Parameters.TryGetValue(_tokens.Current, out int index))
        {
            _tokens.Next();
            _steps.Add((stack, arguments) => stack.Push(arguments[index]));
            return null;
        }

        if (_scope.Constants.TryGetValue(_tokens.Current, out (double Value, bool IsWhole) constant) || _tokens.AtNumber)
        {
            (double value, bool isWhole) = _tokens.AtNumber ? ParseNumber(_tokens.Current) : constant;
            _tokens.Next();
            return Push(value, isWhole && _tokens.IsVersionThree);
        }

        if (_tokens.IsVersionThree && _tokens.Take("mod"))
        {
            double? ReadAfter(string sign)
            {
                _tokens.Expect(sign);
                return ReadSum(depth + 1);
            }

            double? remainder = Combine((a, b) => a % b, ReadAfter("("), ReadAfter(","));
            _tokens.Expect(")");
            return remainder;
        }

        Func<double, double> function = Function(_tokens.Current)
            ?? throw _tokens.Expected("a number, pi, a parameter or a function");
        bool isCall = _tokens.AtName && _tokens.Take(_tokens.Current);
        _tokens.Expect("(");
        double? whole = ReadSum(depth + 1);
        _tokens.Expect(")");
        _steps.Add((stack, _) => stack.Push(function(stack.Pop())));
        return isCall ? null : whole;
    }

    private (double Value, bool IsWhole) ParseNumber(string token)
    {
        string digits = token.Replace("_", "", StringComparison.Ordinal);
        int radix = digits switch
        {
            ['0', 'x' or 'X', _, ..] => 16,
            ['0', 'o', _, ..] => 8,
            ['0', 'b' or 'B', _, ..] => 2,
            _ => 10,
        };
        if (radix == 10)
        {
            return double.TryParse(digits, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
                ? (value, digits.All(char.IsAsciiDigit))
                : throw _tokens.Expected("a real number without a unit");
        }

        int Digit(char digit) =>
            "0123456789abcdef".AsSpan(0, radix).IndexOf(char.ToLowerInvariant(digit)) is >= 0 and var place
                ? place
                : throw _tokens.Expected($"digits of base {radix}");
        return (digits.Skip(2).Aggregate(0.0, (sum, digit) => (sum * radix) + Digit(digit)), true);
    }

    private double? Push(double value, bool isWhole)
    {
        _steps.Add((stack, _) => stack.Push(value));
        return isWhole ? value : null;
    }

    private double? Combine(Func<double, double, double> operation, double? leftWhole, double? rightWhole)
    {
        _steps.Add(
            (stack, _) =>
            {
                double right = stack.Pop();
                stack.Push(operation(stack.Pop(), right));
            }
        );
        return (leftWhole, rightWhole) is ({ } a, { } b) ? operation(a, b) : null;
    }
}
