using System.Diagnostics;
using QlgGates.Circuits;

namespace QlgGates.Formats;

/// <summary>
/// Reads OpenQASM 2. Calls are expanded only once the whole text is
/// known to be within the limits.
/// </summary>
internal sealed class QasmParser(QasmTokens tokens)
{
    private readonly Dictionary<string, QasmGate> _gates = QasmLibrary.BuiltIn();
    private readonly HashSet<string> _defined = ["U", "CX"];
    private readonly Dictionary<string, (Operand Whole, bool IsQuantum)> _registers = [];
    private readonly HashSet<int> _measured = [];
    private readonly List<(int Offset, QasmGate Gate, double[] Angles, int[] Qubits)> _calls = [];
    private int _qubits;
    private double _gateCount;
    private double _work;

    /// <summary>The start of the statement being read or expanded.</summary>
    private int _statement;

    public Circuit Read()
    {
        if (tokens.Take("OPENQASM"))
        {
            Require(
                tokens.Current is "2.0" or "2",
                $"Only OpenQASM 2.0 is supported, but the version is {QasmTokens.Quote(tokens.Current)}."
            );
            tokens.Next();
            tokens.Expect(";");
        }

        while (tokens.Current != "")
        {
            ReadStatement();
        }

        Require(_qubits > 0, $"The program declares no qreg with a qubit.");
        var circuit = new Circuit(_qubits);
        foreach ((int offset, QasmGate gate, double[] angles, int[] qubits) in _calls)
        {
            _statement = offset;
            gate.Expand(angles, qubits, (expanded, operands) => circuit.Add(expanded, operands));
        }

        return circuit;
    }

    private void ReadStatement()
    {
        if (tokens.Take(";"))
        {
            return;
        }

        _statement = tokens.Offset;
        string word = tokens.Name();
        switch (word)
        {
            case "gate":
                ReadDefinition();
                return;
            case "include":
                Require(
                    tokens.Take("\"qelib1.inc\""),
                    $"Including {QasmTokens.Quote(tokens.Current)} is not supported: only qelib1.inc is known."
                );
                if (_defined.Add("qelib1.inc"))
                {
                    QasmLibrary.Standard().ToList().ForEach(pair => _gates.TryAdd(pair.Key, pair.Value));
                }

                break;
            case "qreg" or "creg":
                ReadRegister(isQuantum: word == "qreg");
                break;
            case "barrier":
                tokens.List(() => ReadOperand(isQuantum: true));
                break;
            case "measure":
                ReadMeasurement();
                break;
            case "opaque":
                ReadOpaque();
                break;
            case "reset" or "if":
                throw tokens.Error(
                    _statement,
                    $"'{word}' is not supported: a circuit holds only unitary gates with known matrices."
                );
            default:
                ReadCall(word);
                break;
        }

        tokens.Expect(";");
    }

    private void ReadRegister(bool isQuantum)
    {
        (string name, int size) = (tokens.Name(), tokens.Index());
        Require(
            size <= QasmLimits.Qubits - (isQuantum ? _qubits : 0),
            $"A program may have at most {QasmLimits.Qubits:N0} qubits, and a creg as many bits, but {name} has {size}."
        );
        Require(
            _registers.TryAdd(name, (new Operand(_qubits, size, IsWhole: true), isQuantum)),
            $"The register {QasmTokens.Quote(name)} is declared twice."
        );
        _qubits += isQuantum ? size : 0;
    }

    private Operand ReadOperand(bool isQuantum)
    {
        string name = tokens.Name();
        Require(
            _registers.TryGetValue(name, out (Operand Whole, bool IsQuantum) register) && register.IsQuantum == isQuantum,
            $"There is no {(isQuantum ? "qreg" : "creg")} named {QasmTokens.Quote(name)}."
        );
        if (tokens.Current != "[")
        {
            return register.Whole;
        }

        int index = tokens.Index();
        Require(index < register.Whole.Size, $"An index of {name} must be below {register.Whole.Size}, but is {index}.");
        return new Operand(register.Whole.First + index, 1, IsWhole: false);
    }

    private void ReadMeasurement()
    {
        Operand qubits = ReadOperand(isQuantum: true);
        tokens.Expect("->");
        int bits = ReadOperand(isQuantum: false).Size;
        Require(bits == qubits.Size, $"A measurement needs as many bits as qubits, but has {bits} for {qubits.Size}.");
        Spend(0, qubits.Size);
        _measured.UnionWith(Enumerable.Range(qubits.First, qubits.Size));
    }

    private void ReadCall(string name)
    {
        (QasmGate gate, List<QasmExpression> expressions, List<Operand> operands) = ReadCall(name, [], () =>
            ReadOperand(isQuantum: true)
        );
        Require(
            gate.Opaque is null,
            $"The gate {QasmTokens.Quote(gate.Opaque ?? "")} is opaque, so it cannot be applied: a circuit holds only gates with known matrices."
        );
        int[] sizes =
        [
            .. operands.Where(operand => operand.IsWhole).Select(operand => operand.Size).Distinct().DefaultIfEmpty(1),
        ];
        Require(sizes.Length == 1, $"The registers of one gate must have one size, but have {string.Join(" and ", sizes)}.");
        Spend(sizes[0] * Math.Max(1, gate.Gates), sizes[0] * (gate.Work + operands.Count));
        double[] angles = Evaluate(expressions, []);
        for (int i = 0; i < sizes[0]; i++)
        {
            int[] qubits = [.. operands.Select(operand => operand.First + (operand.IsWhole ? i : 0))];
            RequireDistinct(name, qubits);
            Require(
                !qubits.Any(_measured.Contains),
                $"A gate after a measurement of its qubit is not supported: only final measurements are."
            );
            _calls.Add((_statement, gate, angles, qubits));
        }
    }

    private (QasmGate Gate, List<QasmExpression> Angles, List<T> Operands) ReadCall<T>(
        string name,
        Dictionary<string, int> parameters,
        Func<T> readOperand
    )
    {
        QasmGate gate = _gates.GetValueOrDefault(name)
            ?? throw tokens.Error(
                _statement,
                $"The gate {QasmTokens.Quote(name)} is not defined{(_defined.Contains("qelib1.inc") ? "" : ", and qelib1.inc is not included")}."
            );
        List<QasmExpression> angles = tokens.Bracketed(() => new QasmExpression(tokens, parameters));
        List<T> operands = tokens.List(readOperand);
        Require(
            angles.Count == gate.Parameters && operands.Count == gate.Qubits,
            $"{name} takes {gate.Parameters} parameters and {gate.Qubits} qubits, but has {angles.Count} and {operands.Count}."
        );
        return (gate, angles, operands);
    }

    /// <summary>A program may define a gate that the library has too, since the library has grown over the years.</summary>
    private (string Name, Dictionary<string, int> Parameters, Dictionary<string, int> Qubits) ReadSignature()
    {
        string name = tokens.Name();
        Require(_defined.Add(name), $"The gate {QasmTokens.Quote(name)} is defined twice.");
        return (name, Numbered(tokens.Bracketed(tokens.Name)), Numbered(tokens.List(tokens.Name)));
    }

    private void ReadOpaque()
    {
        (string name, Dictionary<string, int> parameters, Dictionary<string, int> qubits) = ReadSignature();
        _gates[name] = new QasmGate(parameters.Count, qubits.Count, (_, _, _) => throw new UnreachableException(), Opaque: name);
    }

    private void ReadDefinition()
    {
        (string name, Dictionary<string, int> parameters, Dictionary<string, int> qubits) = ReadSignature();
        int ReadQubit() =>
            qubits.ContainsKey(tokens.Current) ? qubits[tokens.Next()] : throw tokens.Expected($"a qubit of {name}");

        var body = new List<(QasmGate Gate, List<QasmExpression> Angles, List<int> Places)>();
        for (tokens.Expect("{"); !tokens.Take("}"); tokens.Expect(";"))
        {
            if (tokens.Current == ";")
            {
                continue;
            }

            _statement = tokens.Offset;
            string called = tokens.Name();
            if (called == "barrier")
            {
                tokens.List(ReadQubit);
                continue;
            }

            body.Add(ReadCall(called, parameters, ReadQubit));
            RequireDistinct(called, body[^1].Places);
            Require(
                body[^1].Gate.Nesting < QasmLimits.Nesting,
                $"Gate definitions may be nested at most {QasmLimits.Nesting} deep."
            );
        }

        _gates[name] = new QasmGate(
            parameters.Count,
            qubits.Count,
            (angles, operands, add) =>
                body.ForEach(call =>
                    call.Gate.Expand(Evaluate(call.Angles, angles), [.. call.Places.Select(place => operands[place])], add)
                ),
            body.Sum(call => call.Gate.Gates),
            1 + body.Sum(call => call.Gate.Work + call.Places.Count + call.Angles.Sum(angle => (double)angle.Length)),
            1 + body.Select(call => call.Gate.Nesting).DefaultIfEmpty().Max(),
            body.Select(call => call.Gate.Opaque).FirstOrDefault(opaque => opaque is not null)
        );
    }

    private Dictionary<string, int> Numbered(List<string> names)
    {
        var numbers = new Dictionary<string, int>();
        names.ForEach(name => Require(numbers.TryAdd(name, numbers.Count), $"The name {QasmTokens.Quote(name)} is used twice."));
        return numbers;
    }

    private double[] Evaluate(List<QasmExpression> expressions, double[] arguments) =>
        [
            .. expressions.Select(expression =>
                expression.Evaluate(arguments) is var value && double.IsFinite(value)
                    ? value
                    : throw tokens.Error(_statement, $"A parameter must be finite, but is {value}.")
            ),
        ];

    private void Spend(double gates, double work) =>
        Require(
            (_gateCount += gates) <= QasmLimits.Gates && (_work += work) <= QasmLimits.Work,
            $"A program may expand to at most {QasmLimits.Gates:N0} gates in {QasmLimits.Work:N0} steps, but this one goes beyond that here."
        );

    private void RequireDistinct(string gate, IReadOnlyList<int> qubits) =>
        Require(qubits.Distinct().Count() == qubits.Count, $"{gate} is given the same qubit twice.");

    private void Require(bool condition, FormattableString otherwise)
    {
        if (!condition)
        {
            throw tokens.Error(_statement, otherwise);
        }
    }

    /// <summary>One qubit, or a whole register over which a gate is repeated.</summary>
    private readonly record struct Operand(int First, int Size, bool IsWhole);
}
