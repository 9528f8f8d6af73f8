using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using QlgGates.Algebra;
using QlgGates.Circuits;
using QlgGates.Dirac;
using QlgGates.Simulation;
using QlgGates.Verification;

namespace QlgGates.Cli.Commands;

/// <summary>What <c>qlg verify</c> checks on a lattice, each with its subject.</summary>
internal sealed class LatticeChecks(DiracLattice lattice, double tolerance)
{
    /// <summary>The most modes at which the dense backend is checked too.</summary>
    private const int DenseModes = 16;

    /// <summary>The most modes at which the streams are also applied one SWAP at a time.</summary>
    private const int SlowModes = 256;

    public IEnumerable<(string Subject, CheckResult Result)> All()
    {
        // The sector backend is checked with two particles, which must fit.
        bool sectorFits = SectorBasis.Dimension(lattice.Modes, 2) <= 50_000_000;
        Backend[] backends =
        [
            Backend.Sparse,
            Backend.Slater,
            .. sectorFits ? (Backend[])[Backend.Sector] : [],
            .. lattice.Modes <= DenseModes ? (Backend[])[Backend.Dense] : [],
        ];
        yield return ("Ladder operators", Verify.Anticommutation(lattice.Modes, tolerance));
        foreach (Backend backend in backends.Order())
        {
            yield return ("Ladder operators", Verify.Anticommutation(lattice.Modes, backend, tolerance));
        }

        foreach ((string, CheckResult) check in OfGates().Concat(OfStep(backends)))
        {
            yield return check;
        }
    }

    private static CheckResult Worst<T>(IEnumerable<T> subjects, Func<T, CheckResult> check) =>
        subjects.Select(check).MaxBy(result => (!result.Passed, result.Residual))!;

    private static Matrix<Complex> Exponential(Gate gate)
    {
        var eigen = Matrix<Complex>
            .Build.DenseOfMatrix(gate.Generator!.ToMatrix(2, BitOrder.ModeZeroHighest))
            .Evd(Symmetricity.Hermitian);
        Complex[] phases = [.. eigen.EigenValues.Select(level => Complex.Exp(gate.Exponent * level.Real))];
        return eigen.EigenVectors * Matrix<Complex>.Build.DenseOfDiagonalArray(phases) * eigen.EigenVectors.ConjugateTranspose();
    }

    /// <summary>The gates that the lattice really runs, with its interaction and potential, at each site that differs.</summary>
    private IEnumerable<(string, CheckResult)> OfGates()
    {
        (Gate Gate, int Site)[] collides =
        [
            .. lattice
                .Collide()
                .Gates.Select(placed => (placed.Gate, Site: placed.Modes[0] / 2))
                .DistinctBy(at => (lattice.Mass[at.Site], lattice.Gamma[at.Site], lattice.Potential[at.Site])),
        ];
        yield return (
            $"Collide generator, χ = {lattice.Interaction}",
            Worst(collides, at => Verify.Hermiticity(at.Gate.Generator!, tolerance))
        );
        if (
            lattice.Interaction == Interaction.Paper
            && collides.Where(at => lattice.Potential[at.Site] == 0).ToArray() is [_, ..] plain
        )
        {
            yield return ("Collide generator N", Worst(plain, at => Verify.TriIdempotence(at.Gate.Generator!, tolerance)));
        }

        yield return (
            "Collide gate and e^(zH)",
            Worst(collides, at => Verify.Equivalence(at.Gate.ToMatrix(), Exponential(at.Gate), tolerance: tolerance))
        );
        yield return (
            "Collide gate and its formula",
            Worst(collides, at => Verify.Equivalence(at.Gate.ToMatrix(), Formula(at.Site), tolerance: tolerance))
        );

        Gate[] swaps = [.. lattice.StreamUp().Gates.Take(1).Select(placed => placed.Gate)];
        foreach (Gate swap in swaps)
        {
            yield return ("SWAP generator", Verify.Idempotence(swap.Generator!, tolerance));
        }

        yield return (
            "The worst gate",
            Worst(collides.Select(at => at.Gate).Concat(swaps), gate => Verify.Unitarity(gate, tolerance))
        );
    }

    private Matrix<Complex> Formula(int site)
    {
        double epsilon = lattice.Epsilon(site);
        Complex each = Complex.FromPolarCoordinates(1, -lattice.Potential[site]),
            twist = Complex.FromPolarCoordinates(1, lattice.Xi(site)),
            both = Complex.FromPolarCoordinates(1, lattice.Interaction.Chi ?? -Math.Asin(epsilon)),
            stay = each * Math.Sqrt((1 - epsilon) * (1 + epsilon)),
            turn = each * new Complex(0, -epsilon);
        return Matrix<Complex>.Build.DenseOfRowArrays(
            [1, 0, 0, 0],
            [0, stay, turn / twist, 0],
            [0, turn * twist, stay, 0],
            [0, 0, 0, each * each * both]
        );
    }

    private IEnumerable<(string, CheckResult)> OfStep(Backend[] backends)
    {
        Circuit step = lattice.Step(),
            exchanged = lattice.Collide().Add(lattice.StreamDown()).Add(lattice.StreamUp());
        yield return ("Step", Verify.Unitarity(step, tolerance));
        yield return ("Step", Verify.NumberConservation(step, tolerance));
        yield return ("Step, streams exchanged", Verify.Equivalence(step, exchanged, tolerance: tolerance));
        if (lattice.Modes <= SlowModes)
        {
            yield return ("Step, planned and SWAP by SWAP", GateByGate(step));
        }

        foreach (Backend backend in backends.Where(backend => backend is Backend.Dense or Backend.Sparse))
        {
            yield return ("Step", Verify.Agreement(step, Backend.Sector, backend, tolerance));
        }

        // The Slater backend runs only free fermions.
        bool isFree = lattice.Interaction == Interaction.Free && lattice.Statistics == Statistics.Fermion;
        Circuit free = isFree
            ? step
            : new DiracLattice(
                lattice.Sites,
                lattice.Mass.ToArray(),
                lattice.Gamma.ToArray(),
                lattice.Potential.ToArray(),
                Interaction.Free
            ).Step();
        yield return (
            isFree ? "Step" : "Step of free fermions",
            Verify.Agreement(free, Backend.Sector, Backend.Slater, tolerance)
        );
    }

    /// <summary>One call a gate keeps the planner from seeing runs of SWAPs.</summary>
    private CheckResult GateByGate(Circuit step)
    {
        using Register planned = Register.Random(lattice.Modes, Math.Min(lattice.Sites, lattice.Modes <= 64 ? 3 : 2), seed: 1),
            plain = planned.Clone();
        planned.Apply(step);
        foreach (PlacedGate placed in step.Gates)
        {
            plain.Apply(new Circuit(lattice.Modes).Add(placed.Gate, placed.Modes));
        }

        return Verify.Agreement(planned, plain, tolerance);
    }
}
