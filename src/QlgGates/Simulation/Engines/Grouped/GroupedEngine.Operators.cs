using QlgGates.Algebra;
using QlgGates.Kernels;

namespace QlgGates.Simulation.Engines;

// Operators, which may add particles to a group or take them away, as long as all their terms do so alike.
internal sealed partial class GroupedEngine : IBlockEngine
{
    public StateBlock[] Blocks => [new(BlockSpace.Of(_layout), _buffer)];

    public override Complex Expectation(FermionOperator operation) => this.Mean(operation);

    public override double SpinSquared() => TotalSpin.SquaredByRaising(this);

    public override Engine Applied(FermionOperator operation)
    {
        using OperatorCache.Lease compiled = OperatorCache.Borrow(operation, BlockSpace.Of(_layout), OperatorUse.Image);
        if (compiled.Parts is [var first, var stray, ..])
        {
            throw new NotSupportedException(
                $"The term {first.FirstTerm} leaves ({string.Join(", ", first.Image.Groups!.Particles)}) particles in the groups, "
                    + $"and {stray.FirstTerm} leaves ({string.Join(", ", stray.Image.Groups!.Particles)}). "
                    + $"This register stores one particle number for each group. {GroupedCircuit.PlainSector}"
            );
        }

        CompiledOperator? part = compiled.Parts.SingleOrDefault();
        var image = new GroupedEngine(part?.Image.Groups ?? _layout);
        return Filled(image, _ => part?.Apply(_buffer, image._buffer));
    }
}
