using QlgGates.Algebra;
using QlgGates.Kernels;
using QlgGates.Machine;
using QlgGates.Planning;

namespace QlgGates.Simulation.Engines;

/// <summary>The one block of a sector that has a given particle number in each group of modes.</summary>
internal sealed unsafe partial class GroupedEngine : AmplitudeEngine
{
    private readonly SectorProduct _product;
    private readonly AmplitudeBuffer _buffer;
    private GroupLayout _layout;

    public GroupedEngine(GroupLayout layout)
        : base(layout.Groups.Modes)
    {
        StateSize.Require(
            layout.Dimension,
            $"A state of ({string.Join(", ", layout.Particles)}) particles in {layout.Groups.ToString().ToLowerInvariant()}"
        );
        (_layout, _product) = (layout, layout.NewProduct());
        _buffer = new AmplitudeBuffer(_product.Length);
    }

    public override Backend Backend => Backend.Sector;

    public override StateSpace Space => StateSpace.Of(_layout);

    public override long Size => _buffer.Length;

    public override int[] ParticleNumbers => [_layout.Particles.Sum()];

    public override AmplitudeBuffer GroupBlock => _buffer;

    public override Complex Amplitude(ReadOnlySpan<int> occupied) =>
        _layout.Locate(_product, occupied) is ( >= 0 and var position, var sign) ? sign * _buffer[position] : 0;

    public override void Add(ReadOnlySpan<int> occupied, Complex amplitude)
    {
        (long position, int sign) = _layout.Locate(_product, occupied);
        if (position < 0)
        {
            throw Guard.Invalid(
                "groups",
                $"All of a grouped state must have the same particle numbers, here ({string.Join(", ", _layout.Particles)}), but {Occupancy.Describe(occupied)} has ({string.Join(", ", _layout.Groups.Counts(occupied))})."
            );
        }

        _buffer[position] += sign * amplitude;
    }

    public override void Visit(AmplitudeVisitor visit) => VisitAll(inParallel: false, visit);

    public override void Fill(Engine source)
    {
        if (GroupedDeterminant.Of(source.AsDeterminant(), _layout, _product) is { } determinant)
        {
            determinant.Write(_buffer);
        }
        else if (_layout.Equals(source.Space.Groups))
        {
            source.GroupBlock!.CopyTo(_buffer);
        }
        else
        {
            base.Fill(source);
        }
    }

    public override void Scale(Complex factor) => _buffer.Scale(factor);

    public override void Require(Plan plan)
    {
        base.Require(plan);
        GroupedProgram.Next(plan, _layout, 1);
    }

    public override int Batch(Plan plan, int times)
    {
        (GroupedProgram program, int runs) = GroupedProgram.Next(plan, _layout, times);
        return program.Times * program.Batch(runs);
    }

    public override void Advance(Plan plan, int times)
    {
        while (times > 0)
        {
            (GroupedProgram program, int runs) = GroupedProgram.Next(plan, _layout, times);
            program.Run(_buffer, runs);
            (_layout, times) = (program.End, times - (runs * program.Times));
        }
    }

    public override double SquaredNorm() => _buffer.SquaredNorm();

    public override Complex Overlap(Engine ket) =>
        GroupedDeterminant.Of(ket.AsDeterminant(), _layout, _product) is { } determinant ? determinant.OverlapWith(_buffer)
        : _layout.Equals(ket.Space.Groups) ? _buffer.Overlap(ket.GroupBlock!)
        : base.Overlap(ket);

    protected override AmplitudeEngine Empty(int[] particleNumbers) => new GroupedEngine(_layout);

    protected override void Free() => _buffer.Dispose();
}
