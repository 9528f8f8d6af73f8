namespace QlgGates.Formats;

/// <summary>Reads the lines after an FCIDUMP file's header: each a value and four orbitals.</summary>
internal sealed class IntegralReader(FortranText source, FcidumpHeader header)
{
    /// <summary>Equal integrals that were worked out apart differ by their rounding, but by no more than this.</summary>
    private const double Agreement = 1e-9;

    private const int Fields = 5;
    private const int Blocks = 5;

    private static readonly string[] BlockNames =
    [
        "two-body ↑↑ integrals",
        "two-body ↓↓ integrals",
        "two-body ↑↓ integrals",
        "one-body ↑ integrals",
        "one-body ↓ integrals",
        "the core energy",
    ];

    private readonly Dictionary<Integral, (double Value, int Offset)> _found = [];
    private readonly List<Word> _words = [];

    /// <summary>In an unrestricted file, how many blocks have been closed.</summary>
    private int _closed;

    public Integrals Read(int start)
    {
        string text = source.Text;
        for (int end; start < text.Length; start = end + 1)
        {
            end = text.IndexOf('\n', start) is >= 0 and var found ? found : text.Length;
            Split(start, end);
            if (_words.Count > 0)
            {
                ReadLine();
            }
        }

        if (!_found.Remove(default, out (double Value, int) core))
        {
            string missing =
                header.IsUnrestricted && _closed < Blocks
                    ? $"within the {BlockNames[_closed]}. With IUHF=1 it must have five blocks, each closed by a line of zeros, and then the core energy"
                    : "without the core energy, which is a line 'value 0 0 0 0'. If it is whole and has none, add '0 0 0 0 0'";
            throw source.Fault(text.AsSpan().TrimEnd().Length, $"The file may be cut short: it ends {missing}.");
        }

        return new Integrals(
            header.IsUnrestricted,
            core.Value,
            _found.ToDictionary(entry => entry.Key, entry => entry.Value.Value)
        );
    }

    private void Split(int start, int end)
    {
        string text = source.Text;
        bool IsSpace(int i) => char.IsWhiteSpace(text[i]) || text[i] == ',';
        end = text.AsSpan(start..end).IndexOfAny('!', '#') is >= 0 and var comment ? start + comment : end;
        _words.Clear();
        for (int i = start; i < end && _words.Count <= Fields; i++)
        {
            int first = i;
            while (i < end && !IsSpace(i))
            {
                i++;
            }

            if (i > first)
            {
                source.AddExpanded(_words, new Word(text[first..i], first), most: 2 * Fields);
            }
        }
    }

    private void ReadLine()
    {
        int offset = _words[0].Offset;
        if (_words.Count != Fields)
        {
            throw _words.Count < Fields
                ? source.Fault(
                    offset,
                    $"A line must have a value and four orbitals, but this one is cut short after {_words.Count} of the five."
                )
                : source.Fault(
                    offset,
                    $"A line must have a value and four orbitals, but this one has more. Complex integrals and decimal commas are not read."
                );
        }

        double value = source.Real(_words[0]);
        (int p, int q, int r, int s) = (Orbital(1), Orbital(2), Orbital(3), Orbital(4));
        if (s > 0 && 10L * s <= header.Orbitals && _words[4].Offset + _words[4].Text.Length == source.Text.Length)
        {
            throw source.Fault(
                _words[4].Offset,
                $"The file may be cut short within this orbital's number. If it is whole, end it with a new line."
            );
        }

        switch (p, q, r, s)
        {
            case ( > 0, > 0, > 0, > 0):
                Add(new Integral(BlockFor(IntegralBlock.UpUp, IntegralBlock.UpDown), p, q, r, s), value);
                break;
            case ( > 0, > 0, 0, 0):
                Add(new Integral(BlockFor(IntegralBlock.Up, IntegralBlock.Down), p, q, 0, 0), value);
                break;
            case ( > 0, 0, 0, 0):
                // An orbital's energy is no part of the Hamiltonian.
                break;
            case (0, 0, 0, 0) when header.IsUnrestricted && _closed < Blocks:
                _closed +=
                    value == 0
                        ? 1
                        : throw source.Fault(
                            offset,
                            $"With IUHF=1, a line of zeros must close the {BlockNames[_closed]}, but this one has the value {value}."
                        );
                break;
            case (0, 0, 0, 0):
                Add(default, value);
                break;
            default:
                throw source.Fault(
                    _words[1].Offset,
                    $"The orbitals must be 'p q r s', 'p q 0 0', 'p 0 0 0' or '0 0 0 0', but are '{p} {q} {r} {s}'."
                );
        }
    }

    private int Orbital(int field) =>
        source.Integer(_words[field], "An orbital") is var orbital && orbital >= 0 && orbital <= header.Orbitals
            ? orbital
            : throw source.Fault(_words[field].Offset, $"An orbital must be from 0 to NORB={header.Orbitals}, but is {orbital}.");

    /// <summary>The block that the line is in, of those that have its kind of integral.</summary>
    private IntegralBlock BlockFor(IntegralBlock first, IntegralBlock last) =>
        !header.IsUnrestricted ? first
        : _closed >= (int)first && _closed <= (int)last ? (IntegralBlock)_closed
        : throw source.Fault(
            _words[0].Offset,
            $"With IUHF=1 and after {_closed} lines of zeros, {BlockNames[_closed]} must follow, but this is a {(first == IntegralBlock.Up ? "one" : "two")}-body integral."
        );

    /// <summary>The integral of all zeros stands for the core energy.</summary>
    private void Add(Integral integral, double value)
    {
        int offset = _words[0].Offset;
        if (_found.TryAdd(integral.Canonical(), (value, offset)))
        {
            return;
        }

        (double known, int before) = _found[integral.Canonical()];
        if (Math.Abs(value - known) > Agreement * Math.Max(1, Math.Abs(known)))
        {
            string advice = header.IsUnrestricted
                ? ""
                : " The orbitals must be real, and unrestricted blocks need IUHF=1 in the header.";
            throw source.Fault(
                offset,
                $"{(integral == default ? "The core energy" : "This integral")} is {value}, but line {source.LineOf(before)} gives {known} for the same one.{advice}"
            );
        }
    }
}
