using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using Vector = MathNet.Numerics.LinearAlgebra.Vector<System.Numerics.Complex>;

namespace QlgGates.Cli.Runs;

/// <summary>The largest natural occupation of two particles, without the density matrix or its other eigenvalues.</summary>
/// <remarks>
/// The amplitudes are an antisymmetric matrix A, and the density matrix is A†A. Its eigenvalues come in equal pairs, so the
/// largest is also the second. Lanczos's method finds it in a few products with A, at Q² each where all of them cost Q³.
/// </remarks>
internal static class PairSpectrum
{
    /// <summary>A bound on the error. The error itself is about its square, over the gap to the next pair.</summary>
    private const double Residual = 1e-10;

    /// <param name="amplitudes">Those of two particles, in sector order.</param>
    /// <param name="modes">The number of modes.</param>
    public static double Largest(Complex[] amplitudes, int modes)
    {
        var random = new Random(1);
        Vector next = Vector.Build.Dense(modes, _ => new Complex(random.NextDouble() - 0.5, random.NextDouble() - 0.5));
        (List<Vector> basis, List<double> diagonal, List<double> beside) = ([], [], []);
        for (int check = 4; ;)
        {
            basis.Add(next.Normalize(2));
            next = -ConjugateOfProduct(amplitudes, ConjugateOfProduct(amplitudes, basis[^1]));
            diagonal.Add(basis[^1].ConjugateDotProduct(next).Real);

            // Twice, since the first pass may cancel almost all of the vector.
            foreach (Vector earlier in basis.Concat(basis))
            {
                next -= earlier.ConjugateDotProduct(next) * earlier;
            }

            beside.Add(next.L2Norm());
            int size = basis.Count;
            if (size == check || size == modes || beside[^1] < Residual)
            {
                var ritz = Matrix<double>
                    .Build.Dense(size, size, (i, j) => i == j ? diagonal[i] : Math.Abs(i - j) == 1 ? beside[Math.Min(i, j)] : 0)
                    .Evd(Symmetricity.Symmetric);
                int top = ritz.D.Diagonal().MaximumIndex();
                if (size == modes || beside[^1] * Math.Abs(ritz.EigenVectors[size - 1, top]) < Residual)
                {
                    return ritz.D[top, top];
                }

                check += check / 2;
            }
        }
    }

    /// <summary>(Ax)*, which taken twice is −A†Ax.</summary>
    private static Vector ConjugateOfProduct(Complex[] amplitudes, Vector vector)
    {
        Complex[] x = vector.AsArray(),
            product = new Complex[x.Length];
        for (int q = 1, position = 0; q < x.Length; q++)
        {
            Complex below = 0;
            for (int p = 0; p < q; p++, position++)
            {
                product[p] += amplitudes[position] * x[q];
                below += amplitudes[position] * x[p];
            }

            product[q] = -below;
        }

        return Vector.Build.Dense(product).Conjugate();
    }
}
