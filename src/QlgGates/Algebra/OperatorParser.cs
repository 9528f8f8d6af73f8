using System.Buffers;
using System.Collections.Immutable;
using System.Globalization;

namespace QlgGates.Algebra;

/// <summary>Reads OpenFermion's text form. The grammar has no nesting, so the parser has no recursion.</summary>
internal sealed class OperatorParser
{
    public const string FermionHeader = "FermionOperator:";
    public const string PauliHeader = "QubitOperator:";

    private static readonly SearchValues<char> OnlyInSums = SearchValues.Create("[]+-.jJ");

    private readonly string _text;
    private int _at;

    public OperatorParser(string text)
    {
        ArgumentNullException.ThrowIfNull(text);
        _text = text;
        if (text.Length > OperatorLimits.TextLength)
        {
            throw Error(
                $"An operator's text may have at most {OperatorLimits.TextLength:N0} characters, but has {text.Length:N0}."
            );
        }
    }

    private ReadOnlySpan<char> Rest => _text.AsSpan(_at);

    public TermSum<Ladder> ReadFermionSum() => ReadSum<Ladder>(FermionHeader, "0123456789", () => (1, ReadFactors(ReadLadder)));

    public TermSum<Pauli> ReadPauliSum() => ReadSum(PauliHeader, "XYZ", () => PauliOperator.Simplify(ReadFactors(ReadPauli)));

    public ImmutableArray<Ladder> ReadLadderProduct() => ReadLoneProduct(ReadLadder);

    public (Complex Phase, ImmutableArray<Pauli> Factors) ReadPauliProduct() =>
        PauliOperator.Simplify(ReadLoneProduct(ReadPauli));

    private TermSum<TFactor> ReadSum<TFactor>(
        string header,
        string factorStarts,
        Func<(Complex Phase, ImmutableArray<TFactor> Factors)> readProduct
    )
        where TFactor : struct, IEquatable<TFactor>
    {
        var sum = new TermSum<TFactor>();
        SkipSpace();
        bool hasHeader = Rest.StartsWith(header, StringComparison.Ordinal);
        _at += hasHeader ? header.Length : 0;
        if ((Peek() is null && hasHeader) || Rest.Trim() is "0")
        {
            return sum;
        }

        // With no bracket and nothing of a coefficient, the text is one product.
        if (Rest is [var first, ..] && factorStarts.Contains(first) && !Rest.ContainsAny(OnlyInSums))
        {
            (Complex phase, ImmutableArray<TFactor> factors) = readProduct();
            return new(phase, factors);
        }

        for (int terms = 1; ; terms++)
        {
            SkipSpace();
            int start = _at;
            Complex coefficient = ReadCoefficient(followsTerm: terms > 1);
            Expect('[');
            (Complex phase, ImmutableArray<TFactor> factors) = readProduct();
            Expect(']');
            coefficient = phase == 1 ? coefficient : phase * coefficient;
            if (terms > OperatorLimits.Terms || !Complex.IsFinite(sum[factors] + coefficient))
            {
                throw terms > OperatorLimits.Terms
                    ? ParseException.At(_text, start, $"An operator may have at most {OperatorLimits.Terms:N0} terms.")
                    : ParseException.At(_text, start, $"The sum of this term and its like terms overflows.");
            }

            sum.Add(coefficient, factors);
            if (Peek() == null)
            {
                return sum;
            }

            if (Peek() is not ('+' or '-'))
            {
                throw Expected("'+' or '-' before the next term");
            }
        }
    }

    /// <summary>
    /// In a complex number without brackets, a sign belongs to the real part, as in −1+2j. The sign between two terms belongs to
    /// the whole of the second.
    /// </summary>
    private Complex ReadCoefficient(bool followsTerm)
    {
        int between = followsTerm ? ReadSign() : 1,
            sign = between * ReadSign() * (followsTerm ? 1 : ReadSign());
        if (Peek() == '[')
        {
            return sign;
        }

        if (!Take('('))
        {
            Complex part = ReadPart(sign);
            return _text[_at - 1] is not ('j' or 'J') && Peek() is '+' or '-' ? part + ReadImaginaryPart(between) : part;
        }

        Complex value = ReadPart(sign * ReadSign());
        if (Peek() is '+' or '-')
        {
            value += ReadPart(sign * ReadSign());
        }

        Expect(')');
        return value;
    }

    private int ReadSign() => !Take('+') && Take('-') ? -1 : 1;

    private Complex ReadImaginaryPart(int sign)
    {
        int start = _at;
        Complex part = ReadPart(sign * ReadSign());
        if (_text[_at - 1] is 'j' or 'J')
        {
            return part;
        }

        _at = start;
        throw Expected("'[' or an imaginary part");
    }

    /// <summary>A real number, or an imaginary one with its <c>j</c>.</summary>
    private Complex ReadPart(int sign)
    {
        SkipSpace();
        int length = PythonNumber.LengthAtStart(Rest);
        double value =
            length > 0 ? sign * double.Parse(Rest[..length], CultureInfo.InvariantCulture)
            : Rest is ['j' or 'J', ..] ? sign
            : throw Expected("a number");
        if (!double.IsFinite(value))
        {
            throw Error($"A coefficient must be finite, but {Quote(Rest[..length])} overflows.");
        }

        _at += length;
        return TakeHere('j') || TakeHere('J') ? new Complex(0, value) : value;
    }

    private ImmutableArray<TFactor> ReadLoneProduct<TFactor>(Func<TFactor> readFactor)
    {
        bool bracketed = Take('[');
        ImmutableArray<TFactor> factors = ReadFactors(readFactor);
        if (bracketed)
        {
            Expect(']');
        }

        return Peek() == null ? factors : throw Expected("the end of the product");
    }

    private ImmutableArray<TFactor> ReadFactors<TFactor>(Func<TFactor> readFactor)
    {
        ImmutableArray<TFactor>.Builder factors = ImmutableArray.CreateBuilder<TFactor>();
        while (Peek() is not (null or ']'))
        {
            factors.Add(
                factors.Count < OperatorLimits.FactorsInParsedTerm
                    ? readFactor()
                    : throw Error($"A term may have at most {OperatorLimits.FactorsInParsedTerm:N0} factors.")
            );
        }

        return factors.ToImmutable();
    }

    private Ladder ReadLadder() => new(ReadIndex("a mode, such as 3 or 3^, or ']'"), TakeHere('^'));

    private Pauli ReadPauli()
    {
        PauliAxis axis =
            TakeHere('X') ? PauliAxis.X
            : TakeHere('Y') ? PauliAxis.Y
            : TakeHere('Z') ? PauliAxis.Z
            : throw Expected("X, Y, Z or ']'");
        return new Pauli(ReadIndex("a qubit's number"), axis);
    }

    private int ReadIndex(string what)
    {
        int length = PythonNumber.Digits(Rest);
        if (!int.TryParse(Rest[..length], CultureInfo.InvariantCulture, out int index))
        {
            throw length == 0
                ? Expected(what)
                : Error($"An index may be at most {int.MaxValue}, but is {Quote(Rest[..length])}.");
        }

        _at += length;
        return index;
    }

    private void SkipSpace()
    {
        while (_at < _text.Length && (char.IsWhiteSpace(_text[_at]) || _text[_at] == '\uFEFF'))
        {
            _at++;
        }
    }

    private char? Peek()
    {
        SkipSpace();
        return _at < _text.Length ? _text[_at] : null;
    }

    private bool Take(char symbol) => Peek() == symbol && TakeHere(symbol);

    private bool TakeHere(char symbol)
    {
        bool found = Rest.StartsWith(symbol);
        _at += found ? 1 : 0;
        return found;
    }

    private void Expect(char symbol)
    {
        if (!Take(symbol))
        {
            throw Expected($"'{symbol}'");
        }
    }

    private ParseException Expected(string what)
    {
        int end = Rest.IndexOfAny(" \t\r\n");
        return Error(
            $"Expected {what}, but found {(Rest.IsEmpty ? "the end of the text" : Quote(end < 0 ? Rest : Rest[..Math.Max(end, 1)]))}."
        );
    }

    private ParseException Error(FormattableString cause) => ParseException.At(_text, _at, cause);

    private static string Quote(ReadOnlySpan<char> text) => text.Length > 24 ? $"'{text[..24]}…'" : $"'{text}'";
}
