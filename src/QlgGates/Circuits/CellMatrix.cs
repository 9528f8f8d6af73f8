using System.Runtime.CompilerServices;
using MathNet.Numerics.LinearAlgebra;

namespace QlgGates.Circuits;

/// <summary>A matrix for one particle on the two or four modes of a cell. It allocates nothing.</summary>
internal struct CellMatrix(int size)
{
    private Entries _entries;

    public readonly int Size => size;

    /// <summary>The Frobenius norm.</summary>
    public readonly double Norm
    {
        get
        {
            double sum = 0;
            for (int i = 0; i < size * size; i++)
            {
                sum += _entries[i].Squared();
            }

            return Math.Sqrt(sum);
        }
    }

    public Complex this[int row, int column]
    {
        readonly get => _entries[(row * size) + column];
        set => _entries[(row * size) + column] = value;
    }

    public static CellMatrix operator *(in CellMatrix left, in CellMatrix right)
    {
        var product = new CellMatrix(left.Size);
        for (int row = 0; row < left.Size; row++)
        {
            for (int column = 0; column < left.Size; column++)
            {
                Complex sum = 0;
                for (int inner = 0; inner < left.Size; inner++)
                {
                    sum += left[row, inner] * right[inner, column];
                }

                product[row, column] = sum;
            }
        }

        return product;
    }

    public static CellMatrix Identity(int size)
    {
        var identity = new CellMatrix(size);
        for (int i = 0; i < size; i++)
        {
            identity[i, i] = 1;
        }

        return identity;
    }

    /// <summary>A mixer on two of the modes. If they are one, it is the phase of a gate on one mode.</summary>
    public static CellMatrix Of(int size, int first, int second, in Mixer mixer)
    {
        CellMatrix matrix = Identity(size);
        (matrix[second, second], matrix[first, second], matrix[second, first]) = (mixer.D, mixer.B, mixer.C);
        matrix[first, first] = mixer.A;
        return matrix;
    }

    /// <summary>a·x + b·y.</summary>
    public static CellMatrix Sum(Complex a, in CellMatrix x, Complex b, in CellMatrix y)
    {
        var sum = new CellMatrix(x.Size);
        for (int i = 0; i < x.Size * x.Size; i++)
        {
            sum._entries[i] = (a * x._entries[i]) + (b * y._entries[i]);
        }

        return sum;
    }

    public readonly CellMatrix Adjoint()
    {
        var adjoint = new CellMatrix(size);
        for (int i = 0; i < size * size; i++)
        {
            adjoint[i % size, i / size] = Complex.Conjugate(_entries[i]);
        }

        return adjoint;
    }

    /// <summary>Replaces a cell's amplitudes by the matrix times them.</summary>
    public readonly void Apply(Span<Complex> cell)
    {
        Span<Complex> before = stackalloc Complex[4];
        cell[..size].CopyTo(before);
        for (int row = 0; row < size; row++)
        {
            cell[row] = 0;
            for (int column = 0; column < size; column++)
            {
                cell[row] += this[row, column] * before[column];
            }
        }
    }

    public readonly Matrix<Complex> ToMatrix() =>
        Matrix<Complex>.Build.DenseOfRowMajor(size, size, _entries[..(size * size)].ToArray());

    [InlineArray(16)]
    private struct Entries
    {
        private Complex _first;
    }
}
