using QlgGates.Algebra;
using QlgGates.Kernels;

namespace QlgGates.Simulation.Engines;

// Operators.
internal sealed partial class DenseEngine : IOperandEngine
{
    public Operand[] Operands => [new(new OperandSpace(Modes, Particles: null), _buffer)];

    public override Complex Expectation(FermionOperator operation) => this.Mean(operation);

    public override double SpinSquared() => TotalSpin.SquaredByRaising(this);

    public override Engine Applied(FermionOperator operation)
    {
        var image = new DenseEngine(Modes);
        return Filled(image, _ =>
            this.ForEachPart(operation, OperatorUse.Image, (_, part) => part.Apply(_buffer, image._buffer))
        );
    }
}
