namespace QlgGates.Formats;

/// <summary>Refuses by name the statements that a circuit cannot hold.</summary>
internal static class QasmKeywords
{
    private const string OnlyUnitary = "a circuit holds only unitary gates with known matrices";

    /// <summary>Looks at the word that starts a statement.</summary>
    public static void RequireSupported(QasmTokens tokens, bool isInGate)
    {
        string word = tokens.Current;
        string? reason =
            tokens.IsVersionThree ? ReasonInVersionThree(word, isInGate)
            : word is "reset" or "if" && !isInGate ? OnlyUnitary
            : null;
        if (reason is not null)
        {
            throw tokens.Refusal($"'{word}' is not supported: {reason}.");
        }
    }

    private static string? ReasonInVersionThree(string word, bool isInGate) =>
        word switch
        {
            "reset" or "opaque" => OnlyUnitary,
            "if" or "else" or "for" or "while" or "switch" or "break" or "continue" or "end" or "{" =>
                "a circuit has no control flow",
            "def" or "extern" or "return" => "a circuit has no subroutines, only gates",
            "input" or "output" => "a circuit's parameters must be numbers or constants",
            "int" or "uint" or "float" or "angle" or "bool" or "complex" or "array" =>
                "a circuit has no classical variables, only measured bits and constants of type int, uint or float",
            "delay" or "box" or "duration" or "stretch" or "nop" => "a circuit has no timing",
            "cal" or "defcal" or "defcalgrammar" => "a circuit has no pulses",
            "pragma" or "#pragma" or "@" => "a pragma or an annotation may change what a program means",
            "measure" or "qubit" or "bit" or "qreg" or "creg" or "const" or "let" or "gate" or "include" when isInGate =>
                "a gate's definition holds only gates and barriers",
            _ => null,
        };
}
