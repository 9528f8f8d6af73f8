using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Storage;

namespace QlgGates.Algebra;

/// <summary>Writes a sparse matrix row by row, straight into Math.NET's compressed rows.</summary>
internal sealed class CompressedRows
{
    private readonly SparseCompressedRowMatrixStorage<Complex> _storage;
    private int _row;
    private int _entries;

    private CompressedRows(SparseCompressedRowMatrixStorage<Complex> storage) => _storage = storage;

    /// <summary>Whether entries are only being counted, so that their columns need not be worked out.</summary>
    public bool IsCounting { get; private set; } = true;

    /// <summary>
    /// Calls <paramref name="writeRows"/> twice: once to count the entries, so that the arrays are allocated once and at
    /// their final size, and once to fill them.
    /// </summary>
    public static Matrix<Complex> Build(int rows, int columns, Action<CompressedRows> writeRows)
    {
        Matrix<Complex> matrix = Matrix<Complex>.Build.Sparse(rows, columns);
        var storage = (SparseCompressedRowMatrixStorage<Complex>)matrix.Storage;
        var counter = new CompressedRows(storage);
        writeRows(counter);
        storage.ColumnIndices = new int[counter._entries];
        storage.Values = new Complex[counter._entries];
        writeRows(new CompressedRows(storage) { IsCounting = false });
        return matrix;
    }

    /// <summary>Gives the current row a nonzero entry. Columns may come in any order, but each only once.</summary>
    public void Add(int column, Complex value)
    {
        if (!IsCounting)
        {
            _storage.ColumnIndices[_entries] = column;
            _storage.Values[_entries] = value;
        }

        _entries++;
    }

    public void EndRow()
    {
        // Unsigned, since the last row may have taken the count past int.MaxValue.
        if ((uint)_entries > Array.MaxLength)
        {
            throw new InvalidOperationException(
                Guard.Text(
                    $"A matrix may have at most {Array.MaxLength:N0} nonzero entries, but this one has more in its first {_row + 1:N0} rows."
                )
            );
        }

        if (!IsCounting)
        {
            Range row = _storage.RowPointers[_row].._entries;
            _storage.ColumnIndices.AsSpan(row).Sort(_storage.Values.AsSpan(row));
        }

        _storage.RowPointers[++_row] = _entries;
    }
}
