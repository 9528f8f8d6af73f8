using QlgGates.Circuits;
using QlgGates.Verification.Proofs;

namespace QlgGates.Verification;

// Checks of whole circuits, at any width. Each asks whether some product of gates is 1.
public static partial class Verify
{
    /// <summary>That ‖U†U − 1‖ is within the tolerance. It is as quick as reading the gates if each of them is unitary.</summary>
    public static CheckResult Unitarity(Circuit circuit, double tolerance = DefaultTolerance, long seed = 1) =>
        Unitarity(circuit, tolerance, seed, ProofLimits.Default);

    /// <summary>
    /// That a circuit as a whole keeps the particle number, even if single gates do not. The residual is the size of its
    /// commutator with e^(iN), or with e^(iN/2).
    /// </summary>
    public static CheckResult NumberConservation(Circuit circuit, double tolerance = DefaultTolerance, long seed = 1) =>
        NumberConservation(circuit, tolerance, seed, ProofLimits.Default);

    /// <summary>That two circuits take every state to the same state within the tolerance, or do so but for one phase.</summary>
    /// <remarks>
    /// It cancels what they share, and compares the rest by exact matrices, one-body matrices or light cones. If none of them
    /// is in reach it samples, and a pass is not <see cref="CheckResult.Proven"/>. What the rounding of the gates' own
    /// entries explains is no difference.
    /// </remarks>
    public static CheckResult Equivalence(
        Circuit first,
        Circuit second,
        bool upToPhase = false,
        double tolerance = DefaultTolerance,
        long seed = 1
    ) => Equivalence(first, second, upToPhase, tolerance, seed, ProofLimits.Default);

    internal static CheckResult Equivalence(
        Circuit first,
        Circuit second,
        bool upToPhase,
        double tolerance,
        long seed,
        ProofLimits limits
    )
    {
        if (Given(first).Modes != Given(second).Modes)
        {
            throw Guard.Invalid(nameof(second), $"The circuit must have {first.Modes} modes, but has {second.Modes}.");
        }

        return new Prover(EquivalenceName(upToPhase), upToPhase, tolerance, seed, limits).Compare(
            Step.AllOf(first),
            Step.AllOf(second)
        );
    }

    internal static CheckResult Unitarity(Circuit circuit, double tolerance, long seed, ProofLimits limits)
    {
        const string Name = "Unitarity";
        List<Step> steps = Step.AllOf(Given(circuit));
        var check = new Check(Name, tolerance);
        if (double.ExpM1(steps.Sum(step => step.Matrix.Defect)) <= tolerance)
        {
            foreach (Step step in steps.DistinctBy(step => step.Matrix))
            {
                check.Vanishes(step.Matrix.Unitarity().Least, () => Step.Blame([step]));
            }

            return check.Result(CheckMethod.ExactMatrices, $"each of {steps.Count} gates");
        }

        steps = steps.ConvertAll(step => step with { IsSuspect = step.Matrix.Defect > 0 });
        IEnumerable<Step> adjoint = Enumerable
            .Reverse(steps)
            .Select(step => step with { Matrix = step.IsSuspect ? step.Matrix.Adjoint() : step.Matrix.Inverse, IsSecond = true });
        CheckResult result = new Prover(Name, upToPhase: false, tolerance, seed, limits).IsIdentity(
            new Remainder([.. steps, .. adjoint])
        );

        // However deep the circuit, the mean logarithm of its singular values is the sum of its gates'.
        check.Vanishes(
            Math.Abs(
                steps
                    .Where(step => step.IsSuspect)
                    .Sum(step => (step.Matrix.Entries.Sum(entry => entry.Squared()) / step.Matrix.Size) - 1)
            ),
            () => Step.Blame(steps)
        );
        return !result.Proven && check.Result(CheckMethod.ExactMatrices, "the determinant") is { Passed: false } failure
            ? failure
            : result;
    }

    internal static CheckResult NumberConservation(Circuit circuit, double tolerance, long seed, ProofLimits limits)
    {
        const string Name = "Number conservation";
        if (Given(circuit).Gates.All(placed => placed.Gate.ConservesNumber))
        {
            return new Check(Name, tolerance).Result(CheckMethod.ExactMatrices, $"each of {circuit.Count} gates");
        }

        // Conjugation by e^(iαN) goes gate by gate, and leaves those that keep the number to cancel.
        List<Step> steps = Step.AllOf(circuit);
        CheckResult Commutes(double angle)
        {
            Dictionary<LocalMatrix, LocalMatrix> turned = steps
                .Select(step => step.Matrix)
                .Distinct()
                .ToDictionary(
                    matrix => matrix,
                    matrix =>
                        matrix.Conserves
                            ? matrix
                            : matrix.With(
                                (row, column) =>
                                    matrix[row, column] * Phase.Of(angle * (int.PopCount(row) - int.PopCount(column))),
                                Rounding.Unit
                            )
                );
            return new Prover(Name, upToPhase: false, tolerance, seed, limits).Compare(
                steps,
                steps.ConvertAll(step => step with { Matrix = turned[step.Matrix] })
            );
        }

        // A change of 6 particles is nearly a full turn of e^(iN).
        CheckResult result = Commutes(1);
        return result.Passed && Commutes(0.5) is var other && !(other.Passed && other.Proven) ? other : result;
    }
}
