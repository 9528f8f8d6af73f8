using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;
using QlgGates.Algebra;
using QlgGates.Machine;
using QlgGates.Simulation;
using QlgGates.Simulation.Engines;

namespace QlgGates.Hamiltonians;

/// <summary>Quadratic Hamiltonians on the Slater backend, where they act on each orbital alone.</summary>
internal static class FreeFermions
{
    /// <summary>The evolved determinant, without the constant's phase.</summary>
    public static SlaterEngine Evolved(
        SlaterEngine start,
        CheckedHamiltonian hamiltonian,
        double time,
        double tolerance,
        Action<double> report,
        CancellationToken cancellation
    )
    {
        RequireFree(hamiltonian);
        SlaterEngine.RequireRoom(start.Modes, start.Particles);
        Complex[][] orbitals = start.Orbitals();

        // The engine relies on orthonormal orbitals, and more digits cost few terms.
        double each = Math.Min(1e-15, tolerance / Math.Max(1, orbitals.Length));
        int batch = 4 * KernelSettings.Current.Threads;
        for (int first = 0; first < orbitals.Length; first += batch)
        {
            report((double)first / orbitals.Length);
            Workers.For(Math.Min(batch, orbitals.Length - first), 64L * batch * start.Modes, item =>
            {
                Complex[] orbital = orbitals[first + item];
                using var space = new SolverSpace(hamiltonian, [(new OperandSpace(start.Modes, 1), start.Modes)]);
                AmplitudeBuffer[] vectors = space.NewVectors(Chebyshev.Vectors, "An evolution");
                Chebyshev
                    .Evolve(
                        space,
                        vectors,
                        vector => orbital.CopyTo(vector.Slice(0, orbital.Length)),
                        time,
                        each,
                        _ => cancellation.ThrowIfCancellationRequested()
                    )
                    .Slice(0, orbital.Length)
                    .CopyTo(orbital);
            });
        }

        report(1);
        return new SlaterEngine(start.Modes, orbitals, start.Factor);
    }

    /// <summary>The lowest levels of so many particles, and the determinant of the first.</summary>
    public static (EnergyLevel[] Levels, SlaterEngine Ground) Lowest(
        CheckedHamiltonian hamiltonian,
        int modes,
        int particles,
        int count
    )
    {
        RequireFree(hamiltonian);
        if (modes > Spectrum.LargestSize)
        {
            throw new InvalidOperationException(
                $"The levels of a determinant come from a matrix with a row for each mode, which may have at most {Spectrum.LargestSize}, but there are {modes}."
            );
        }

        (double Energy, Complex[] Orbital)[] orbitals = Orbitals(hamiltonian, modes);
        Matrix<Complex> oneBody = hamiltonian.Scaled.ToSectorMatrix(modes, 1, 1);
        double[] errors = Array.ConvertAll(orbitals, level =>
        {
            var orbital = MathNet.Numerics.LinearAlgebra.Vector<Complex>.Build.Dense(level.Orbital);
            return ((oneBody * orbital) - (orbital * level.Energy)).L2Norm();
        });
        EnergyLevel LevelOf(int[] filled) =>
            new(hamiltonian.Energy(filled.Sum(i => orbitals[i].Energy)), hamiltonian.Unit * filled.Sum(i => errors[i]));

        // Every filling follows from a lower one by raising one particle to the next orbital.
        var waiting = new PriorityQueue<int[], double>([([.. Enumerable.Range(0, particles)], 0)]);
        (var levels, var seen) = (new List<EnergyLevel>(), new HashSet<string>());
        while (levels.Count < count && waiting.TryDequeue(out int[]? filled, out double excitation))
        {
            levels.Add(LevelOf(filled));
            foreach (
                int i in Enumerable.Range(0, particles).Where(i => filled[i] + 1 < (i + 1 < particles ? filled[i + 1] : modes))
            )
            {
                int[] raised = [.. filled[..i], filled[i] + 1, .. filled[(i + 1)..]];
                if (seen.Add(Occupancy.Describe(raised)))
                {
                    waiting.Enqueue(raised, excitation + orbitals[raised[i]].Energy - orbitals[filled[i]].Energy);
                }
            }
        }

        return (
            [.. levels.OrderBy(level => level.Energy)],
            new SlaterEngine(modes, [.. orbitals[..particles].Select(level => level.Orbital)], 1)
        );
    }

    private static (double Energy, Complex[] Orbital)[] Orbitals(CheckedHamiltonian hamiltonian, int modes)
    {
        var orbitals = new List<(double Energy, Complex[] Orbital)>();
        foreach (QuadraticBlock block in QuadraticBlock.Of(hamiltonian.Scaled.Terms, modes))
        {
            Evd<Complex> levels = HermitianPart.Diagonalised(block.Hopping);
            for (int level = 0; level < block.Modes.Length; level++)
            {
                var orbital = new Complex[modes];
                foreach ((int place, int mode) in block.Modes.Index())
                {
                    orbital[mode] = levels.EigenVectors[place, level];
                }

                orbitals.Add((levels.EigenValues[level].Real, orbital));
            }
        }

        return [.. orbitals.OrderBy(level => level.Energy)];
    }

    private static void RequireFree(CheckedHamiltonian hamiltonian)
    {
        if ((hamiltonian.NumberChanging ?? hamiltonian.NotQuadratic) is { } term)
        {
            throw new NotSupportedException(
                $"The Slater backend takes only terms of the form a†_p a_q, but the Hamiltonian has {term}. Convert the register with "
                    + $"ToBackend(Backend.{(hamiltonian.NumberChanging is null ? Backend.Sector : Backend.Dense)})."
            );
        }
    }
}
