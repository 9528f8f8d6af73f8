using QlgGates.Algebra;
using QlgGates.Kernels;

namespace QlgGates.Simulation.Engines;

// Operators, which may add particles to a group or take them away, as long as all their terms do so alike.
internal sealed partial class GroupedEngine : IOperandEngine
{
    public Operand[] Operands => [new(OperandSpace.Of(_layout), _buffer)];

    public override Complex Expectation(FermionOperator operation) => this.Mean(operation);

    public override double SpinSquared() => TotalSpin.SquaredByRaising(this);

    public override Engine Applied(FermionOperator operation)
    {
        using OperatorCache.Lease compiled = OperatorCache.Borrow(operation, OperandSpace.Of(_layout), OperatorUse.Image);
        if (compiled.Parts is [var first, var stray, ..])
        {
            static string Leaves(CompiledOperator part) =>
                $"{part.FirstTerm} leaves ({string.Join(", ", part.Image.Groups!.Particles)})";
            throw new NotSupportedException(
                $"The term {Leaves(first)} particles in the groups, and {Leaves(stray)}. "
                    + $"This register stores one particle number for each group. {GroupedCircuit.PlainSector}"
            );
        }

        CompiledOperator? part = compiled.Parts.SingleOrDefault();
        var image = new GroupedEngine(part?.Image.Groups ?? _layout);
        return Filled(image, _ => part?.Apply(_buffer, image._buffer));
    }
}
