namespace QlgGates.Tests.Algebra;

public class OperatorTextTests
{
    [Theory]
    [InlineData("0.25j [0^ 1]", "0^ 1", 0, 0.25)]
    [InlineData("(0.5+1j) [3^ 0] +\n2 []", "", 2, 0)]
    [InlineData("(-0-1j) [3^ 0]", "3^ 0", 0, -1)]
    [InlineData("(1e-05-2E+2j)[1]", "1", 1e-5, -200)]
    [InlineData("FermionOperator:\r\n-.5 [2] + -(1+1j) [2]\r\n", "2", -1.5, -1)]
    [InlineData("[1^ 1] - [1^ 1] - 3 [1^ 1]", "[1^ 1]", -3, 0)]
    [InlineData("1+2j [0^ 1]", "0^ 1", 1, 2)]
    [InlineData("-1e-1 - 2J [0^ 1]", "0^ 1", -0.1, -2)]
    [InlineData("[2] + -1+2j [0^ 1]", "0^ 1", -1, 2)]
    [InlineData("[2] - 1+2j [0^ 1]", "0^ 1", -1, -2)]
    [InlineData("1-j [0] + j [0] - (2+j) [0]", "0", -1, -1)]
    [InlineData("0^ 1", "0^ 1", 1, 0)]
    [InlineData("FermionOperator:\n 3\n", "3", 1, 0)]
    public void ReadsOpenFermionsForms(string text, string product, double real, double imaginary) =>
        Assert.Equal(new Complex(real, imaginary), FermionOperator.Parse(text).Coefficient(product));

    [Fact]
    public void PauliTextHasTheSameShortFormsAndAHeaderAloneIsZero()
    {
        Assert.Equal("1j [Z0 X2]", PauliOperator.Parse("X2 X0 Y0").ToString());
        Assert.Equal("(1+2j) [Z0]", PauliOperator.Parse("1+2j [Z0]").ToString());
        Assert.Empty(PauliOperator.Parse("QubitOperator:").Terms);
        Assert.Empty(FermionOperator.Parse("FermionOperator:\r\n").Terms);
    }

    [Fact]
    public void WritesOpenFermionsForm()
    {
        const string Text = "(0.5+1j) [3^ 0] +\n-0.25j [1] +\n2 []";
        Assert.Equal("FermionOperator:\n" + Text, FermionOperator.Parse(Text).ToDataFile());
        Assert.Equal("QubitOperator:\n1j [Z0 X2]", PauliOperator.Parse("[X2 X0 Y0]").ToDataFile());
    }

    [Fact]
    public void TextRoundTripsToTheLastBit()
    {
        var random = new Random(3);
        foreach (double scale in (double[])[0, 1, 1e-9, 1e-300, 1e-320, 1e300])
        {
            FermionOperator operation = scale * random.Operator(5, 6);
            Assert.Equal(Dump(operation.Terms), Dump(FermionOperator.Parse(operation.ToDataFile()).Terms));
            Assert.Equal(
                Dump(operation.JordanWigner().Terms),
                Dump(PauliOperator.Parse(operation.JordanWigner().ToDataFile()).Terms)
            );
        }

        Assert.Empty(FermionOperator.Parse("0").Terms);
    }

    [Theory]
    [InlineData("1 [0^] +\n2 [1 x]", 2, 6, "'x]'")]
    [InlineData("1 [0^] 2 [1]", 1, 8, "'+' or '-'")]
    [InlineData("1 [0^] +", 1, 9, "the end of the text")]
    [InlineData("nan [0]", 1, 1, "'nan'")]
    [InlineData("1e999 [0]", 1, 1, "overflows")]
    [InlineData("0,5 [0]", 1, 2, "',5'")]
    [InlineData("1 [-1]", 1, 4, "a mode")]
    [InlineData("1 [99999999999]", 1, 4, "99999999999")]
    [InlineData("1 + 2 [0]", 1, 3, "an imaginary part")]
    [InlineData("1j+2j [0]", 1, 3, "'['")]
    [InlineData("0^ x", 1, 4, "a mode")]
    [InlineData("0.5 0^ 1", 1, 5, "'['")]
    [InlineData("", 1, 1, "a number")]
    public void AnErrorGivesItsPlaceAndCause(string text, int line, int column, string cause)
    {
        ParseException error = Assert.Throws<ParseException>(() => FermionOperator.Parse(text));
        Assert.Equal((line, column), (error.Line, error.Column));
        Assert.Contains(cause, error.Message);
    }

    private static (Complex, string)[] Dump<T>(IEnumerable<Term<T>> terms) =>
        [.. terms.Select(term => (term.Coefficient, string.Join(' ', term.Factors)))];
}
