using MathNet.Numerics.LinearAlgebra;

namespace QlgGates.Algebra;

/// <summary>Builds an operator's sparse matrix row by row, on one thread and with little memory beyond the result.</summary>
internal static class OperatorMatrix
{
    // With more modes than this for each particle, so few terms reach a row that looking them up beats trying them all.
    private const int DiluteModes = 8;

    public static Matrix<Complex> OnFullSpace(FermionOperator operation, int modes, BitOrder order) =>
        OnFullSpace(Masks(operation.Terms), modes, order);

    public static Matrix<Complex> OnFullSpace(PauliOperator operation, int qubits, BitOrder order)
    {
        foreach (Pauli factor in operation.Terms.SelectMany(term => term.Factors))
        {
            Guard.Mode(factor.Qubit, qubits, nameof(qubits));
        }

        return OnFullSpace(operation.Terms.Select(BitTerm.Of), qubits, order);
    }

    public static Matrix<Complex> BetweenSectors(FermionOperator operation, int modes, int before, int after)
    {
        int columns = SectorSize(modes, before),
            rows = SectorSize(modes, after);
        Term<Ladder>[] terms =
        [
            .. operation.Terms.Where(term => Occupancy.ParticlesAdded(term.Factors.AsSpan()) == after - before),
        ];
        var positions = new SectorPositions(modes, before);
        Action<int[], CompressedRows> write;
        if (modes <= BitTerm.Modes && modes <= DiluteModes * after)
        {
            var bits = new BitRows(Masks(terms), positions);
            write = (state, matrix) => bits.Write(Occupancy.ToBits(state), matrix);
        }
        else
        {
            var lists = new ListRows(terms, after, positions);
            write = (state, matrix) => lists.Write(state, matrix);
        }

        return CompressedRows.Build(rows, columns, matrix =>
        {
            int[] state = [.. Enumerable.Range(0, after)];
            for (int row = 0; row < rows; row++, Occupancy.Advance(state))
            {
                write(state, matrix);
            }
        });
    }

    /// <summary>Where the state with dense index <paramref name="state"/> stands in the given bit order.</summary>
    public static int Index(int state, int modes, BitOrder order)
    {
        int reversed = 0;
        for (int mode = 0; mode < modes && order == BitOrder.ModeZeroHighest; mode++)
        {
            reversed |= ((state >> mode) & 1) << (modes - 1 - mode);
        }

        return order == BitOrder.ModeZeroHighest ? reversed : state;
    }

    private static IEnumerable<BitTerm> Masks(IEnumerable<Term<Ladder>> terms) => terms.Select(BitTerm.Of).OfType<BitTerm>();

    private static Matrix<Complex> OnFullSpace(IEnumerable<BitTerm> terms, int modes, BitOrder order)
    {
        Guard.Defined(order);
        int size = 1 << Guard.Between(modes, 0, OperatorLimits.MatrixModes);
        var bits = new BitRows(terms.Select(term => term.Rearranged(mask => Index((int)mask, modes, order))), null);
        return CompressedRows.Build(size, size, matrix =>
        {
            for (int row = 0; row < size; row++)
            {
                bits.Write(row, matrix);
            }
        });
    }

    private static int SectorSize(int modes, int particles)
    {
        const int Most = 1 << OperatorLimits.MatrixModes;
        long size = SectorBasis.Count(modes, Guard.Between(particles, 0, modes));
        return size <= Most
            ? (int)size
            : throw Guard.OutOfRange(
                nameof(particles),
                $"A matrix may have at most {Most:N0} rows, but {particles} particles in {modes} modes have more states."
            );
    }
}
