using QlgGates.Algebra;

namespace QlgGates.Circuits;

// How gates change with their angles.
public sealed partial class Gate
{
    /// <summary>Which angles a gate has. A user's name for a gate must not decide that.</summary>
    private enum Angles
    {
        None,

        /// <summary>The θ of e^(iθH).</summary>
        Exponent,
        Givens,
        FSim,
        Collide,
        Rotation,
    }

    private Angles Kind { get; init; }

    private bool IsInverse { get; init; }

    /// <summary>For each angle θ, the K with dU/dθ = K U, on the gate's own modes.</summary>
    /// <remarks>For a gate on bare qubits, K is the matrix that the operator has on those modes alone.</remarks>
    internal FermionOperator[] Tangents()
    {
        Complex i = IsInverse ? -Complex.ImaginaryOne : Complex.ImaginaryOne;
        static FermionOperator Of(ConservingGenerator h) => h.ToOperator();
        return Kind switch
        {
            Angles.Exponent => [i * Generator!],
            Angles.Givens => [i * Generator!, Complex.ImaginaryOne * (FermionOperator.Number(0) - TurnedNumber())],
            Angles.FSim => [-i * Of(new(0, 1, 0, 0)), -i * Of(new(0, 0, 0, 1))],
            Angles.Collide => [-i * Of(new(0, Phase.Of(-_parameters[1].Real), 0, _parameters.Length == 2 ? 1 : 0))],
            Angles.Rotation => [-i / 2 * Pauli(RotationAxis())],
            _ => [],
        };
    }

    private static FermionOperator Pauli(BlochVector axis) =>
        (new Complex(axis.X, -axis.Y) * FermionOperator.Annihilate(0))
        + (new Complex(axis.X, axis.Y) * FermionOperator.Create(0))
        + (axis.Z * (1 - (2 * FermionOperator.Number(0))));

    private BlochVector RotationAxis() =>
        Name.TrimEnd('†') switch
        {
            nameof(RX) => new(1, 0, 0),
            nameof(RY) => new(0, 1, 0),
            nameof(RZ) => new(0, 0, 1),
            _ => new(_parameters[0].Real, _parameters[1].Real, _parameters[2].Real),
        };

    /// <summary>U n_α U†, for a gate that moves one particle at a time.</summary>
    private FermionOperator TurnedNumber()
    {
        FermionOperator creator = (Element(2, 2) * FermionOperator.Create(0)) + (Element(1, 2) * FermionOperator.Create(1));
        return creator * creator.Adjoint();
    }
}
