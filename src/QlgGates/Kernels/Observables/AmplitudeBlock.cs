using System.Runtime.CompilerServices;
using QlgGates.Algebra;
using QlgGates.Machine;

namespace QlgGates.Kernels;

/// <summary>
/// The amplitudes with a fixed particle number on each axis, in memory that someone else owns: a sector, a product of sectors,
/// or one particle number of a full state vector.
/// </summary>
/// <remarks>
/// In each of them a position is a sum of one <see cref="Term"/> for each particle, so one kernel reads them all. Axes without
/// particles are left out, and the block's modes are numbered through the others.
/// </remarks>
internal sealed unsafe class AmplitudeBlock
{
    private readonly long[] _terms;

    /// <summary>Where each particle's term for mode 0 would be. Only the band of modes that it can reach is stored.</summary>
    private readonly int[] _origins;

    /// <summary>A product of sectors.</summary>
    /// <param name="data">The address of position 0.</param>
    /// <param name="product">Its shape.</param>
    /// <param name="labels">The register's mode for each of the product's.</param>
    /// <param name="inOwnOrder">See <see cref="InOwnOrder"/>.</param>
    public AmplitudeBlock(Complex* data, SectorProduct product, int[] labels, bool inOwnOrder)
        : this(data, product, labels, inOwnOrder, isContiguous: true) { }

    private AmplitudeBlock(Complex* data, SectorProduct product, int[] labels, bool inOwnOrder, bool isContiguous)
    {
        SectorProduct.Axis[] axes = Array.FindAll(product.Axes, axis => axis.Particles > 0);
        Data = data;
        Shape = axes.Length == product.Axes.Length ? product : new(axes.Select(axis => (axis.Modes, axis.Particles)));
        Labels = Shape == product ? labels : [.. axes.SelectMany(axis => labels.Skip(axis.FirstMode).Take(axis.Modes))];
        (InOwnOrder, IsContiguous, End) = (inOwnOrder, isContiguous, Shape.Length);
        _origins = new int[axes.Sum(axis => axis.Particles)];
        _terms = new long[axes.Sum(axis => axis.Particles * (axis.Modes - axis.Particles + 3))];
        (int particle, int next) = (0, 0);
        foreach (SectorProduct.Axis axis in Shape.Axes)
        {
            for (int k = 1; k <= axis.Particles; k++)
            {
                _origins[particle++] = next - (axis.FirstMode + k - 2);
                next++;
                for (int mode = k - 1; mode <= axis.Modes - axis.Particles + k; mode++)
                {
                    _terms[next++] = isContiguous ? axis.Stride * axis.Choose[mode, k] : 1L << mode;
                }
            }
        }
    }

    public Complex* Data { get; }

    public SectorProduct Shape { get; }

    public int Particles => _origins.Length;

    /// <summary>The register's mode for each of the block's.</summary>
    public int[] Labels { get; }

    /// <summary>
    /// Whether an amplitude has its creators in the order of the block's modes, rather than that of their labels.
    /// </summary>
    public bool InOwnOrder { get; }

    /// <summary>Whether the positions are those of <see cref="Shape"/>.</summary>
    public bool IsContiguous { get; }

    /// <summary>The first position held. Only a sector that processes share is held in part.</summary>
    public long Start { get; private init; }

    public long End { get; private init; }

    public static AmplitudeBlock Of(SectorSpan sector) =>
        new(sector.Origin, new([(sector.Modes, sector.Particles)]), [.. Enumerable.Range(0, sector.Modes)], inOwnOrder: true)
        {
            Start = sector.Start,
            End = sector.End,
        };

    /// <summary>One particle number of a vector in which mode j is bit j.</summary>
    public static AmplitudeBlock OfVector(Complex* data, int modes, int particles) =>
        new(data, new([(modes, particles)]), [.. Enumerable.Range(0, modes)], inOwnOrder: true, isContiguous: false);

    /// <summary>What a particle, counted from the lowest, adds to the position. Its mode may be one out of its reach.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long Term(int particle, int mode) => _terms[_origins[particle] + mode];

    /// <summary>A particle's terms for a range of modes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<long> Terms(int particle, int first, int end) => _terms.AsSpan(_origins[particle] + first, end - first);

    /// <summary>Only if it is contiguous and held whole.</summary>
    public double SquaredNorm() =>
        Workers.SumGrains(End, (start, count) => VectorLoops.Overlap(new(Data + start, count), new(Data + start, count))).Real;

    /// <summary>The number of particles on the axes before one.</summary>
    public int ParticlesBefore(int axis) => Shape.Axes.Take(axis).Sum(earlier => earlier.Particles);

    /// <summary>The shape with another particle number on each axis.</summary>
    public SectorProduct Changed(Func<int, int> added) =>
        new(Shape.Axes.Select((axis, index) => (axis.Modes, axis.Particles + added(index))));

    /// <summary>The sign of passing those of some modes whose labels are below that of another.</summary>
    public int SignByLabels(ReadOnlySpan<int> others, int mode)
    {
        int passed = 0;
        foreach (int other in others)
        {
            passed += Labels[other] < Labels[mode] ? 1 : 0;
        }

        return Occupancy.Sign(passed);
    }
}
