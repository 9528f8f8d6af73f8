using MathNet.Numerics.LinearAlgebra;
using QlgGates.Algebra;
using QlgGates.Circuits;
using QlgGates.Machine;
using QlgGates.Simulation.Engines;

namespace QlgGates.Simulation;

// One-body observables for the library's own models, whose modes come in cells.
public sealed partial class Register
{
    /// <summary>The sums of <see cref="SumOverColumns"/> are cut alike for any number of threads.</summary>
    private const int MostPartialSums = 16;

    /// <summary>The most modes for which ranks find the whole density matrix, which takes four gates an entry.</summary>
    private const int MostModesTurned = 128;

    /// <summary>⟨a†_p a_q⟩ in each cell, for two of its modes with p below q.</summary>
    internal Complex[] Coherences(int cell, int p, int q) =>
        Backend == Backend.Mpi
            ? ByTurning([.. Enumerable.Range(0, Modes / cell).Select(index => ((index * cell) + p, (index * cell) + q))])
        : Backend is Backend.Sector or Backend.Dense && ParticleNumbers is [.., > 1]
            ?
            [
                .. Enumerable
                    .Range(0, Modes / cell)
                    .Select(index => FermionOperator.Create((index * cell) + p) * FermionOperator.Annihilate((index * cell) + q))
                    .Chunk(OperatorLimits.Terms / 16)
                    .SelectMany(terms => TermMeans(FermionOperator.Sum(terms))),
            ]
        : Read(engine => engine.Coherences(cell, p, q));

    /// <summary>
    /// Hands out vectors v with ⟨a†_p a_q⟩ = Σ conj(v_p) v_q, to be added into a few partial sums. They may be overwritten.
    /// </summary>
    internal TSum[] SumOverColumns<TSum>(Func<TSum> start, Action<TSum, Complex[]> add) =>
        Read(engine =>
        {
            DensityColumns columns =
                Backend == Backend.Mpi && Modes <= MostModesTurned ? DensityColumns.Of(DensityByTurning()) : engine.Columns();
            var sums = new TSum[Math.Clamp(Math.Min(columns.Count, (1 << 22) / Math.Max(1, Modes)), 1, MostPartialSums)];
            Workers.For(sums.Length, 16L * columns.Count * Modes, item =>
            {
                (sums[item], Complex[] column) = (start(), new Complex[Modes]);
                for (
                    long index = Workers.Cut(columns.Count, item, sums.Length);
                    index < Workers.Cut(columns.Count, item + 1, sums.Length);
                    index++
                )
                {
                    columns.Copy((int)index, column);
                    add(sums[item], column);
                }
            });
            return sums;
        });

    /// <summary>
    /// Ranks read only occupations. So disjoint pairs of modes are turned until their coherence shows in those, and turned
    /// back, which changes the state by rounding.
    /// </summary>
    private Complex[] ByTurning((int P, int Q)[] pairs)
    {
        double[] Part(double phase)
        {
            Gate gate = Gate.Givens(Math.PI / 4, phase);
            Circuit turn = pairs.Aggregate(new Circuit(Modes), (circuit, pair) => circuit.Add(gate, pair.P, pair.Q));
            Apply(turn);
            double[] occupations = Occupations();
            Apply(turn.Inverse());
            return Array.ConvertAll(pairs, pair => (occupations[pair.P] - occupations[pair.Q]) / 2);
        }

        return [.. Part(0).Zip(Part(-Math.PI / 2), (real, imaginary) => new Complex(real, imaginary))];
    }

    /// <summary>The pairs of modes with one sum, modulo their number, are disjoint.</summary>
    private Matrix<Complex> DensityByTurning()
    {
        Matrix<Complex> density = Matrix<Complex>.Build.DenseOfDiagonalArray(
            Array.ConvertAll(Occupations(), value => (Complex)value)
        );
        for (int sum = 0; sum < Modes; sum++)
        {
            (int P, int Q)[] pairs =
            [
                .. Enumerable.Range(0, Modes).Select(p => (P: p, Q: (sum - p + Modes) % Modes)).Where(pair => pair.P < pair.Q),
            ];
            foreach (((int p, int q), Complex coherence) in pairs.Zip(ByTurning(pairs)))
            {
                (density[p, q], density[q, p]) = (coherence, Complex.Conjugate(coherence));
            }
        }

        return density;
    }
}
