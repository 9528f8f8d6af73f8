using System.Globalization;

namespace QlgGates.Formats;

/// <summary>A parameter expression, held in postfix order so that evaluating it takes no recursion.</summary>
internal sealed class QasmExpression
{
    private static readonly Dictionary<string, Func<double, double>> Functions = new()
    {
        ["sin"] = Math.Sin,
        ["cos"] = Math.Cos,
        ["tan"] = Math.Tan,
        ["exp"] = Math.Exp,
        ["ln"] = Math.Log,
        ["sqrt"] = Math.Sqrt,
        ["asin"] = Math.Asin,
        ["acos"] = Math.Acos,
        ["atan"] = Math.Atan,
    };

    private readonly List<Action<Stack<double>, double[]>> _steps = [];
    private readonly QasmTokens _tokens;
    private readonly Dictionary<string, int> _parameters;

    /// <summary>Reads an expression that may name the given parameters.</summary>
    public QasmExpression(QasmTokens tokens, Dictionary<string, int> parameters)
    {
        (_tokens, _parameters) = (tokens, parameters);
        ReadSum(0);
    }

    public int Length => _steps.Count;

    public double Evaluate(double[] arguments)
    {
        var stack = new Stack<double>();
        _steps.ForEach(step => step(stack, arguments));
        return stack.Pop();
    }

    private void ReadSum(int depth)
    {
        for (ReadProduct(depth); _tokens.Current is "+" or "-";)
        {
            bool adds = _tokens.Next() == "+";
            ReadProduct(depth);
            Combine(adds ? (a, b) => a + b : (a, b) => a - b);
        }
    }

    private void ReadProduct(int depth)
    {
        for (ReadPower(depth); _tokens.Current is "*" or "/";)
        {
            bool multiplies = _tokens.Next() == "*";
            ReadPower(depth);
            Combine(multiplies ? (a, b) => a * b : (a, b) => a / b);
        }
    }

    private void ReadPower(int depth)
    {
        if (depth > QasmLimits.Nesting)
        {
            throw _tokens.Error(_tokens.Offset, $"An expression may be nested at most {QasmLimits.Nesting} deep.");
        }

        if (_tokens.Current is "+" or "-")
        {
            int sign = _tokens.Next() == "+" ? 1 : -1;
            ReadPower(depth + 1);
            _steps.Add((stack, _) => stack.Push(sign * stack.Pop()));
            return;
        }

        ReadOperand(depth);
        if (_tokens.Take("^"))
        {
            ReadPower(depth + 1);
            Combine(Math.Pow);
        }
    }

    private void ReadOperand(int depth)
    {
        if (_parameters.TryGetValue(_tokens.Current, out int index))
        {
            _tokens.Next();
            _steps.Add((stack, arguments) => stack.Push(arguments[index]));
        }
        else if (_tokens.AtNumber || _tokens.Current == "pi")
        {
            double value = _tokens.Take("pi") ? Math.PI : double.Parse(_tokens.Next(), CultureInfo.InvariantCulture);
            _steps.Add((stack, _) => stack.Push(value));
        }
        else if (_tokens.Current == "(" || Functions.ContainsKey(_tokens.Current))
        {
            Func<double, double> function = _tokens.Current == "(" ? value => value : Functions[_tokens.Next()];
            _tokens.Expect("(");
            ReadSum(depth + 1);
            _tokens.Expect(")");
            _steps.Add((stack, _) => stack.Push(function(stack.Pop())));
        }
        else
        {
            throw _tokens.Expected("a number, pi, a parameter or a function");
        }
    }

    private void Combine(Func<double, double, double> operation) =>
        _steps.Add(
            (stack, _) =>
            {
                double right = stack.Pop();
                stack.Push(operation(stack.Pop(), right));
            }
        );
}
