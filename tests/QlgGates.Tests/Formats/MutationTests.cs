using QlgGates.Formats;

namespace QlgGates.Tests.Formats;

/// <summary>Damaged texts must parse, or fail with a parse error inside the text. Any other exception fails the test.</summary>
public class MutationTests
{
    private static readonly string[] Fragments =
    [
        "(",
        ")",
        "[",
        "]",
        "{",
        "}",
        "^",
        "-",
        "+",
        "j",
        "e",
        ".",
        ",",
        ";",
        "\"",
        "\n",
        "\0",
        "//",
        "->",
        "1e308",
        "1e999",
        "99999999999",
        "2147483647",
        "0",
        "pi",
        "gate ",
        "q",
        "٣",
        "\uD800",
    ];

    [Fact]
    public void FermionOperators() =>
        Mutate("FermionOperator:\n(0.5+1e-3j) [3^ 0] +\n-0.25j [1 1^] - 1e308 [] + -2 []", text => FermionOperator.Parse(text));

    [Fact]
    public void PauliOperators() =>
        Mutate("QubitOperator:\n(0.5-1j) [X0 Y0 Z12] +\n1e308 [Y1] + 2 []", text => PauliOperator.Parse(text));

    [Fact]
    public void Programs() =>
        Mutate(
            """
            OPENQASM 2.0; include "qelib1.inc"; qreg q[3]; creg c[3];
            gate g(s, t) a, b { u3(s/2, -t^2, sqrt(s)) a; cu1(t*pi) a, b; rzz(s) a, b; } // comment
            g(1.5, 2e1) q[0], q[2]; h q; ccx q[0], q[1], q[2]; barrier q; measure q -> c;
            """,
            text => OpenQasm.Import(text)
        );

    [Fact]
    public void ProgramsOfVersionThree() =>
        Mutate(
            """
            OPENQASM 3.0; include "stdgates.inc"; const int n = 0x3; qubit[n] q; qubit ψ; /* a comment */
            gate g(θ) a, b { pow(θ**2) @ rx(-θ/2) a; negctrl @ gphase(τ % 1_0) b; inv @ cx a, b; }
            let r = q[2:-1:1] ++ q[{0}]; ctrl(2) @ pow(0.5) @ g(1.5) r[0], ψ, q[-2], q[0]; barrier; bit[3] c = measure q;
            """,
            text => OpenQasm.Import(text),
            [
                "@",
                "**",
                "/*",
                "*/",
                ":",
                "=",
                "$",
                "$1",
                "'",
                "_",
                "π",
                "ctrl @ ",
                "pow(1e9) @ ",
                "pow(-.5) @ ",
                "measure ",
                "1/0",
            ]
        );

    private static void Mutate(string valid, Action<string> parse, string[]? moreFragments = null)
    {
        string[] fragments = [.. Fragments, .. moreFragments ?? []];
        var random = new Random(1);
        (int accepted, int refused) = (0, 0);
        for (int i = 0; i < 3000; i++)
        {
            string text = valid;
            for (int edits = random.Next(1, 4); edits > 0 && text.Length > 0; edits--)
            {
                int start = random.Next(text.Length),
                    end = Math.Min(text.Length, start + random.Next(4)),
                    other = random.Next(text.Length);
                text = random.Next(8) switch
                {
                    0 => text[..start],
                    1 => text[..start] + text[other..],
                    2 or 3 => text[..start] + text[end..],
                    _ => text[..start] + fragments[random.Next(fragments.Length)] + text[end..],
                };
            }

            try
            {
                parse(text);
                accepted++;
            }
            catch (ParseException error)
            {
                Assert.InRange(error.Column, 1, text.Split('\n')[error.Line - 1].Length + 1);
                refused++;
            }
        }

        Assert.True(accepted > 50 && refused > 1000, $"{accepted} accepted, {refused} refused");
    }
}
