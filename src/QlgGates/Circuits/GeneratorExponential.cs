using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;
using QlgGates.Algebra;

namespace QlgGates.Circuits;

/// <summary>e^(zH) for a Hermitian ladder-operator generator.</summary>
/// <remarks>
/// Each set of basis states that H links is exponentiated by itself, so the zeros between the sets stay exact. They
/// tell the planner which particle numbers a gate keeps.
/// </remarks>
internal static class GeneratorExponential
{
    private const double Tolerance = 1e-12;

    /// <summary>The θ of z = iθ.</summary>
    public static double Angle(Complex z) =>
        Math.Abs(Guard.Finite(z).Real) <= Tolerance
            ? z.Imaginary
            : throw Guard.Invalid(nameof(z), $"e^(zH) is unitary only for imaginary z, but z is {PythonNumber.Format(z)}.");

    /// <summary>e^(i·angle·H) on two modes, or on as many as H names.</summary>
    public static Matrix<Complex> Of(FermionOperator generator, double angle) =>
        ByBlocks(MatrixOf(generator), block => OfBlock(block, angle));

    /// <summary>A function of a Hermitian matrix, given what it makes of each eigenvalue.</summary>
    public static Matrix<Complex> OfMatrix(Matrix<Complex> h, Func<double, Complex> function) =>
        ByBlocks(h, block => ByLevels(block, function));

    /// <summary>
    /// With the block written as mean + radius·(n·σ), the result is e^(iθ·mean) (cos θ·radius + i n·σ sin θ·radius).
    /// </summary>
    public static Mixer OfBlock(double upper, Complex coupling, double lower, double angle)
    {
        if (coupling == 0)
        {
            return new Mixer(Phase.Of(angle * upper), 0, 0, Phase.Of(angle * lower));
        }

        double split = (upper - lower) / 2,
            radius = split == 0 ? coupling.Magnitude : double.Hypot(split, coupling.Magnitude);
        Complex common = Phase.Of(angle * (upper + lower) / 2),
            turn = Phase.Of(angle * radius);
        var sine = new Complex(0, turn.Imaginary);
        return new Mixer(
            common * (turn.Real + (sine * (split / radius))),
            common * sine * (coupling / radius),
            common * sine * (Complex.Conjugate(coupling) / radius),
            common * (turn.Real - (sine * (split / radius)))
        );
    }

    private static Matrix<Complex> ByBlocks(Matrix<Complex> h, Func<Matrix<Complex>, Matrix<Complex>> ofBlock)
    {
        Matrix<Complex> result = Matrix<Complex>.Build.Dense(h.RowCount, h.RowCount);
        foreach (int[] states in LinkedStates.Of(h.RowCount, h.At))
        {
            Matrix<Complex> block = ofBlock(
                Matrix<Complex>.Build.Dense(states.Length, states.Length, (row, column) => h[states[row], states[column]])
            );
            foreach ((int row, int column, Complex value) in block.EnumerateIndexed())
            {
                result[states[row], states[column]] = Guard.Finite(value, "zH");
            }
        }

        return result;
    }

    private static Matrix<Complex> OfBlock(Matrix<Complex> h, double angle)
    {
        if (h.RowCount == 1)
        {
            return Matrix<Complex>.Build.Dense(1, 1, Phase.Of(angle * h[0, 0].Real));
        }

        if (h.RowCount == 2)
        {
            Mixer block = OfBlock(h[0, 0].Real, h[0, 1], h[1, 1].Real, angle);
            return Matrix<Complex>.Build.DenseOfRowArrays([block.A, block.B], [block.C, block.D]);
        }

        return ByLevels(h, level => Phase.Of(angle * level));
    }

    private static Matrix<Complex> ByLevels(Matrix<Complex> h, Func<double, Complex> function)
    {
        if (h.RowCount == 1)
        {
            return Matrix<Complex>.Build.Dense(1, 1, function(h[0, 0].Real));
        }

        // The solver squares the entries, so they are brought to about 1 first.
        double scale = Largest(h);
        Evd<Complex> levels = HermitianPart.Diagonalised(h.Map(value => value / scale));
        return levels
            .EigenVectors.MapIndexed((_, level, entry) => entry * function(scale * levels.EigenValues[level].Real))
            .ConjugateTransposeAndMultiply(levels.EigenVectors);
    }

    private static Matrix<Complex> MatrixOf(FermionOperator generator)
    {
        ArgumentNullException.ThrowIfNull(generator);
        if (generator.HighestMode >= Gate.MostModes)
        {
            throw Guard.Invalid(
                nameof(generator),
                $"A generator is written on modes 0 to at most {Gate.MostModes - 1}, which Circuit.Add then places, but this one names mode {generator.HighestMode}."
            );
        }

        Matrix<Complex> h = Matrix<Complex>.Build.DenseOfMatrix(
            generator.ToMatrix(Math.Max(2, generator.HighestMode + 1), BitOrder.ModeZeroHighest)
        );
        double asymmetry = Largest(h - h.ConjugateTranspose());
        if (asymmetry > Tolerance * Math.Max(1, Largest(h)))
        {
            throw Guard.Invalid(
                nameof(generator),
                $"A generator must be Hermitian, but {generator} differs from its adjoint by {asymmetry:G3}."
            );
        }

        return LinkedStates.FirstOdd(h) is null
            ? h
            : throw Guard.Invalid(
                nameof(generator),
                $"Each term of a generator must have an even number of ladder operators, but it is {generator}."
            );
    }

    private static double Largest(Matrix<Complex> matrix) => matrix.Enumerate().Max(value => value.Magnitude);
}
