using MathNet.Numerics.LinearAlgebra;

namespace QlgGates.Tests.Hamiltonians;

/// <summary>Random Hamiltonians, and what plain Kronecker matrices make of them.</summary>
internal static class Exact
{
    /// <summary>Products of up to so many hops, each within one of the groups, plus their adjoints and a constant.</summary>
    public static FermionOperator Hamiltonian(this Random random, int[][] groups, int terms, int hops = 2, bool isReal = false)
    {
        Ladder[] Hop()
        {
            int[] group = groups[random.Next(groups.Length)];
            return [new(group[random.Next(group.Length)], true), new(group[random.Next(group.Length)], false)];
        }

        FermionOperator half = FermionOperator.Sum(
            Enumerable
                .Range(0, terms)
                .Select(_ =>
                    FermionOperator.Product(
                        new Complex(random.NextDouble() - 0.5, isReal ? 0 : random.NextDouble() - 0.5),
                        [.. Enumerable.Range(0, random.Next(1, hops + 1)).SelectMany(_ => Hop())]
                    )
                )
        );
        return half + half.Adjoint() + random.Angle();
    }

    public static FermionOperator Hamiltonian(this Random random, int modes, int terms, int hops = 2, bool isReal = false) =>
        random.Hamiltonian(
            [
                [.. Enumerable.Range(0, modes)],
            ],
            terms,
            hops,
            isReal
        );

    public static Matrix<Complex> Propagator(FermionOperator hamiltonian, int modes, double time)
    {
        var levels = Matrix<Complex>.Build.DenseOfMatrix(Kronecker.Of(hamiltonian, modes)).Evd(Symmetricity.Hermitian);
        return levels
            .EigenVectors.MapIndexed(
                (_, level, entry) => entry * Complex.FromPolarCoordinates(1, -time * levels.EigenValues[level].Real)
            )
            .ConjugateTransposeAndMultiply(levels.EigenVectors);
    }

    /// <summary>The ascending levels among the basis states that a test on their bits accepts.</summary>
    public static double[] Levels(FermionOperator hamiltonian, int modes, Func<int, bool> accepts)
    {
        Matrix<Complex> whole = Kronecker.Of(hamiltonian, modes);
        int[] states = [.. Enumerable.Range(0, 1 << modes).Where(accepts)];
        return
        [
            .. Matrix<Complex>
                .Build.Dense(states.Length, states.Length, (i, j) => whole[states[i], states[j]])
                .Evd(Symmetricity.Hermitian)
                .EigenValues.Select(level => level.Real)
                .Order(),
        ];
    }

    public static IProgress<T> Calling<T>(Action<T> action) => new Immediate<T>(action);

    private sealed class Immediate<T>(Action<T> action) : IProgress<T>
    {
        public void Report(T value) => action(value);
    }
}
