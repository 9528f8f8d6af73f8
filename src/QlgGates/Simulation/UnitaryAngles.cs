using MathNet.Numerics.LinearAlgebra;
using QlgGates.Algebra;
using QlgGates.Kernels;

namespace QlgGates.Simulation;

/// <summary>The angles of a unitary matrix's eigenvalues, from −π to π and in any order.</summary>
internal static class UnitaryAngles
{
    /// <summary>A tangent this large costs the other angles about three digits.</summary>
    private const double LargestTangent = 2e4;

    /// <summary>Up to this size eigenvectors are quick, and give the last digit.</summary>
    private const int Small = 64;

    /// <summary>With no relation to any model, they are unlikely to turn an eigenvalue onto −1.</summary>
    private static readonly double[] Turns = [0.5772156649, 2.5029078751, -1.6180339887];

    public static double[] Of(Matrix<Complex> unitary) =>
        (
            unitary.RowCount <= Small
                ? null
                : Turns.Select(turn => ByTangents(unitary, turn)).FirstOrDefault(angles => angles is not null)
        )
        ??
        [
            .. UnitaryEigenvectors
                .Of(unitary)
                .EnumerateColumns()
                .Select(vector => vector.ConjugateDotProduct(unitary * vector).Phase),
        ];

    /// <summary>
    /// i (1 + U)⁻¹ (1 − U) is Hermitian, with tan(φ/2) for each eigenvalue e^(iφ), so it needs no eigenvectors. Null if an
    /// eigenvalue is too near −1 once it is turned, or the elimination was not accurate.
    /// </summary>
    private static double[]? ByTangents(Matrix<Complex> unitary, double turn)
    {
        int size = unitary.RowCount;
        StateSize.Require(3.0 * size * size, $"The spectrum of {size} states");
        Complex[][] rows = [.. Enumerable.Range(0, size).Select(_ => new Complex[2 * size])];
        foreach ((int row, int column, Complex entry) in unitary.EnumerateIndexed(Zeros.AllowSkip))
        {
            (rows[row][column], rows[row][size + column]) = (Phase.Of(turn) * entry, -Phase.Of(turn) * entry);
        }

        for (int row = 0; row < size; row++)
        {
            (rows[row][row], rows[row][size + row]) = (rows[row][row] + 1, rows[row][size + row] + 1);
        }

        Elimination.Solve(rows);
        var tangents = new Complex[size * size];
        double skew = 0;
        for (int column = 0; column < size; column++)
        {
            for (int row = 0; row <= column; row++)
            {
                (Complex above, Complex below) = (rows[row][size + column], Complex.Conjugate(rows[column][size + row]));
                (tangents[(column * size) + row], skew) = (
                    new Complex(0, 0.5) * (above - below),
                    Math.Max(skew, (above + below).Magnitude)
                );
            }
        }

        double[] values = skew < 1e-10 ? HermitianEigenvalues.Of(tangents, size) : [double.NaN];
        return Array.TrueForAll(values, value => Math.Abs(value) < LargestTangent)
            ? Array.ConvertAll(values, value => Math.IEEERemainder((2 * Math.Atan(value)) - turn, Math.Tau))
            : null;
    }
}
