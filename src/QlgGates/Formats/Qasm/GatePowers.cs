using MathNet.Numerics.LinearAlgebra;
using QlgGates.Algebra;
using QlgGates.Circuits;

namespace QlgGates.Formats;

/// <summary>Real powers of gates, on the principal branch: an eigenvalue's angle is above −π and at most π.</summary>
internal sealed class GatePowers(QasmBudget budget)
{
    /// <summary>An angle this close to −π, in turns, is taken for π with rounding in it.</summary>
    private const double BranchTolerance = 1e-13;

    /// <summary>An angle this close to a multiple of 1/1024 turn is made exact, so that a large power of T stays exact.</summary>
    private const double SnapTolerance = 4e-16;

    private readonly Dictionary<(Gate, double), Gate> _known = [];

    public Gate Of(Gate gate, double exponent)
    {
        if (!_known.TryGetValue((gate, exponent), out Gate? power))
        {
            budget.SpendOnMatrix(gate.ModeCount);
            power = _known[(gate, exponent)] = exponent == -1 ? gate.Inverse() : Of(gate.ToMatrix(), exponent, gate.Name);
        }

        return power;
    }

    public Gate Of(Matrix<Complex> unitary, double exponent, string name)
    {
        (Matrix<Complex> vectors, double[] turns) = Diagonalised(unitary);
        Complex[] values = [.. turns.Select(turn => Phase.Of(Math.Tau * Math.IEEERemainder(turn * exponent, 1)))];
        Matrix<Complex> power = vectors * Matrix<Complex>.Build.DiagonalOfDiagonalArray(values) * vectors.ConjugateTranspose();
        return Gate.Unitary(
            QubitMatrices.WithoutNoise(power),
            name.EndsWith("^k", StringComparison.Ordinal) ? name : name + "^k"
        );
    }

    /// <summary>
    /// The eigenvectors as columns, and the eigenvalues' angles in turns. Each block is solved apart, so that a power of a gate
    /// that keeps the particle number keeps it exactly.
    /// </summary>
    public (Matrix<Complex> Vectors, double[] Turns) Diagonalised(Matrix<Complex> unitary)
    {
        int size = unitary.RowCount;
        budget.Spend(0, 200 + (size * size * size / 2));
        unitary = QubitMatrices.WithoutNoise(unitary);
        Matrix<Complex> vectors = Matrix<Complex>.Build.DenseIdentity(size);
        foreach (int[] states in LinkedStates.Of(size, unitary.At).Where(states => states.Length > 1))
        {
            foreach (
                (int row, int column, Complex value) in UnitaryEigenvectors
                    .Of(QubitMatrices.Among(unitary, states))
                    .EnumerateIndexed()
            )
            {
                vectors[states[row], states[column]] = value;
            }
        }

        return (vectors, [.. vectors.ConjugateTransposeThisAndMultiply(unitary * vectors).Diagonal().Select(Turns)]);
    }

    private static double Turns(Complex eigenvalue)
    {
        double turns = eigenvalue.Phase / Math.Tau,
            nearest = Math.Round(turns * 1024) / 1024;
        return Math.Abs(turns) > 0.5 - BranchTolerance ? 0.5
            : Math.Abs(turns - nearest) <= SnapTolerance ? nearest
            : turns;
    }
}
