using QlgGates.Algebra;
using QlgGates.Kernels;
using QlgGates.Machine;
using QlgGates.Planning;

namespace QlgGates.Simulation.Engines;

/// <summary>The full state vector, in which mode j is bit j.</summary>
internal sealed partial class DenseEngine : AmplitudeEngine
{
    private readonly AmplitudeBuffer _buffer;

    public DenseEngine(int modes)
        : base(modes)
    {
        StateSize.Require(
            Math.Pow(2, modes),
            $"A dense state of {modes} modes",
            "The sector backend holds only the particle numbers present."
        );

        // Kernels take gates on two modes, so a lone mode gets an empty companion.
        _buffer = new AmplitudeBuffer(1L << Math.Max(modes, 2));
    }

    public override Backend Backend => Backend.Dense;

    public override long Size => 1L << Modes;

    public override int[] ParticleNumbers
    {
        get
        {
            long present = 0;
            for (long index = 0; index < Size; index++)
            {
                present |= _buffer[index] == 0 ? 0 : 1L << (int)long.PopCount(index);
            }

            return Occupancy.FromBits(present, new int[64]).ToArray();
        }
    }

    public override Complex Amplitude(ReadOnlySpan<int> occupied) => _buffer[Occupancy.ToBits(occupied)];

    public override void Add(ReadOnlySpan<int> occupied, Complex amplitude) => _buffer[Occupancy.ToBits(occupied)] += amplitude;

    public override void Visit(AmplitudeVisitor visit) => VisitAll(inParallel: false, visit);

    public override Engine Clone()
    {
        var clone = new DenseEngine(Modes);
        _buffer.CopyTo(clone._buffer);
        return clone;
    }

    public override void Scale(Complex factor) => _buffer.Scale(factor);

    public override void Require(Plan plan)
    {
        // Every gate runs here.
    }

    public override int Batch(Plan plan, int times) => DenseScheduler.Batch(plan, times);

    public override void Advance(Plan plan, int times) => DenseScheduler.Run(plan, _buffer, times);

    public override double SquaredNorm() => _buffer.SquaredNorm();

    public override Complex Overlap(Engine ket) => ket is DenseEngine other ? _buffer.Overlap(other._buffer) : base.Overlap(ket);

    public override double[] Occupations() => DenseOccupations.Of(_buffer)[..Modes];

    protected override AmplitudeEngine Empty(int[] particleNumbers) => new DenseEngine(Modes);

    protected override void Free() => _buffer.Dispose();
}
