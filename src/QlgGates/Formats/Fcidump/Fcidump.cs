using System.Globalization;
using QlgGates.Algebra;

namespace QlgGates.Formats;

/// <summary>
/// A molecule's Hamiltonian and electrons, as an FCIDUMP file has them. It is immutable, so threads may share it.
/// </summary>
/// <remarks>
/// The file means E₀ + Σ h_pq a†_pσ a_qσ + ½ Σ (pq|rs) a†_pσ a†_rτ a_sτ a_qσ. Its orbital p is the modes 2p − 2 (↑) and
/// 2p − 1 (↓). Orbital energies are passed over.
/// </remarks>
public sealed class Fcidump
{
    private const int MostBytes = 256 << 20;

    private readonly FcidumpHeader _header;
    private readonly Integrals _integrals;

    private Fcidump(FcidumpHeader header, Integrals integrals) =>
        (_header, _integrals, Hamiltonian) = (header, integrals, integrals.ToOperator());

    /// <summary>The Hamiltonian, core energy included, on twice as many modes as there are <see cref="Orbitals"/>.</summary>
    public FermionOperator Hamiltonian { get; }

    /// <summary>The number of orbitals, NORB.</summary>
    public int Orbitals => _header.Orbitals;

    /// <summary>The ↑ electrons, (NELEC + MS2)/2.</summary>
    public int Up => _header.Up;

    /// <summary>The ↓ electrons, (NELEC − MS2)/2.</summary>
    public int Down => _header.Down;

    /// <summary>E₀.</summary>
    public double CoreEnergy => _integrals.CoreEnergy;

    /// <summary>Whether ↑ and ↓ have integrals of their own, IUHF=1.</summary>
    public bool IsUnrestricted => _header.IsUnrestricted;

    /// <summary>ORBSYM as the file has it, or all 1. Nothing here uses it.</summary>
    public IReadOnlyList<int> OrbitalSymmetries => _header.OrbitalSymmetries.AsReadOnly();

    /// <summary>ISYM as the file has it, or 1. Nothing here uses it, so the lowest state found may have another.</summary>
    public int Symmetry => _header.Symmetry;

    /// <summary>Reads a file.</summary>
    /// <exception cref="ParseException">It is not a whole, consistent FCIDUMP file. The message has its name and line.</exception>
    /// <exception cref="InvalidOperationException">It has over 256 MiB, or its Hamiltonian has too many terms.</exception>
    public static Fcidump Read(string path)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        using var reader = new StreamReader(path);

        // A pipe has no length, so the text itself is counted.
        var text = new System.Text.StringBuilder();
        char[] piece = new char[1 << 16];
        while (text.Length <= MostBytes && reader.Read(piece) is > 0 and var count)
        {
            text.Append(piece, 0, count);
        }

        try
        {
            return Parse(text.ToString());
        }
        catch (ParseException fault)
        {
            throw fault.In(path);
        }
        catch (InvalidOperationException fault)
        {
            throw new InvalidOperationException($"{path}: {fault.Message}", fault);
        }
    }

    /// <summary>Reads the text of a file.</summary>
    /// <inheritdoc cref="Read"/>
    public static Fcidump Parse(string text)
    {
        ArgumentNullException.ThrowIfNull(text);
        if (text.Length > MostBytes)
        {
            throw new InvalidOperationException(
                $"An FCIDUMP text may have at most {MostBytes >> 20} Mi characters, but this one has more."
            );
        }

        var source = new FortranText(text.TrimStart('\uFEFF').ReplaceLineEndings("\n"));
        (FcidumpHeader header, int end) = FcidumpHeader.Read(source);
        Integrals integrals = new IntegralReader(source, header).Read(end);
        try
        {
            return new Fcidump(header, integrals);
        }
        catch (ArgumentOutOfRangeException)
        {
            throw source.Fault(end, $"The integrals are so large that their sums overflow.");
        }
    }

    /// <summary>The restricted file of a Hamiltonian, such as a Hubbard model or one from integrals.</summary>
    /// <param name="hamiltonian">Real one- and two-body terms that treat both spins alike, with the eightfold symmetry.</param>
    /// <param name="orbitals">Half the modes.</param>
    /// <param name="up">The ↑ electrons.</param>
    /// <param name="down">The ↓ electrons.</param>
    /// <exception cref="ArgumentException">No restricted file means this Hamiltonian.</exception>
    public static Fcidump Of(FermionOperator hamiltonian, int orbitals, int up, int down)
    {
        ArgumentNullException.ThrowIfNull(hamiltonian);
        Guard.Between(orbitals, 1, FcidumpHeader.MostOrbitals);
        int[] symmetries = [.. Enumerable.Repeat(1, orbitals)];
        var header = new FcidumpHeader(
            orbitals,
            Guard.Between(up, 0, orbitals),
            Guard.Between(down, 0, orbitals),
            symmetries,
            1,
            false
        );
        FermionOperator ordered = hamiltonian.RequireWithin(2 * orbitals).NormalOrdered();
        var file = new Fcidump(header, Integrals.Restricted(ordered));
        double largest = ordered
            .Terms.Where(term => !term.Factors.IsEmpty)
            .Select(term => term.Coefficient.Magnitude)
            .DefaultIfEmpty()
            .Max();
        return (ordered - file.Hamiltonian).Terms.FirstOrDefault(term => term.Coefficient.Magnitude > 1e-12 * largest) is { } left
            ? throw Guard.Invalid(
                nameof(hamiltonian),
                $"An FCIDUMP file holds real one- and two-body integrals with the eightfold symmetry, the same for both spins. The Hamiltonian differs from such a one by {left}."
            )
            : file;
    }

    /// <summary>Writes the file, which <see cref="Read"/> reads back to the last bit. A failure keeps any earlier one.</summary>
    public void Write(string path)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        AtomicFile.Write(path, stream =>
        {
            using var writer = new StreamWriter(stream, leaveOpen: true);
            WriteTo(writer);
        });
    }

    /// <summary>The text of the file, with one of each set of equal integrals.</summary>
    public string ToText()
    {
        using var writer = new StringWriter(CultureInfo.InvariantCulture);
        WriteTo(writer);
        return writer.ToString();
    }

    private void WriteTo(TextWriter writer)
    {
        void Line(FormattableString line) => writer.Write(Guard.Text(line) + "\n");
        void Entry(double value, Integral at) => Line($"{value,24:E16} {at.P,3} {at.Q,3} {at.R,3} {at.S,3}");
        Line($" &FCI NORB={Orbitals},NELEC={Up + Down},MS2={Up - Down},");
        Line($"  ORBSYM={string.Concat(OrbitalSymmetries.Select(symmetry => Guard.Text($"{symmetry},")))}");
        Line($"  ISYM={Symmetry},{(IsUnrestricted ? "\n  IUHF=1," : "")}");
        Line($" &END");
        ILookup<IntegralBlock, KeyValuePair<Integral, double>> blocks = _integrals.InOrder().ToLookup(entry => entry.Key.Block);
        foreach (IntegralBlock block in Enum.GetValues<IntegralBlock>())
        {
            foreach ((Integral integral, double value) in blocks[block])
            {
                Entry(value, integral);
            }

            if (IsUnrestricted)
            {
                Entry(0, default);
            }
        }

        Entry(CoreEnergy, default);
    }
}
