using System.Runtime.CompilerServices;
using QlgGates.Machine;

namespace QlgGates.Kernels;

/// <summary>⟨n_p n_q⟩ for p &lt; q over a range of positions, in one read of its amplitudes, on one thread.</summary>
/// <remarks>
/// The states that share their highest particles are contiguous. Their occupations below the lowest of those particles are its
/// pairs, and are then handed up to the next. The walk ends at a run of the lowest particle, or at all the states of the
/// <see cref="LowModes"/>, which keeps its steps long at any filling. As in <see cref="SectorOccupations"/>, the squares of real and
/// imaginary parts are summed apart.
/// </remarks>
internal sealed unsafe class PairWalk : IDisposable
{
    private const int Line = Prefetch.LineLength;

    /// <summary>[state, mode] is 0 or 1.</summary>
    private static readonly double[] LowOccupations =
    [
        .. LowModes.All.SelectMany(bits => Enumerable.Range(0, LowModes.Count).Select(mode => (double)((bits >> mode) & 1))),
    ];

    private readonly AmplitudeBuffer _buffer;
    private readonly Complex* _data;
    private readonly Complex* _levels;
    private readonly double[] _lowWeights = new double[1 << LowModes.Count];
    private readonly long _start;
    private readonly long _end;
    private readonly int _modes;
    private readonly int _stride;

    /// <param name="data">The address of position 0.</param>
    /// <param name="modes">The modes.</param>
    /// <param name="levels">The particles, or the modes of a full state vector.</param>
    /// <param name="start">The first position to read.</param>
    /// <param name="end">The position after the last.</param>
    public PairWalk(Complex* data, int modes, int levels, long start, long end)
    {
        _data = data;
        (_modes, _start, _end, _buffer) = (modes, start, end, new AmplitudeBuffer(Size(modes, levels)));
        _levels = Row(modes);
        _stride = MatrixProduct.Padded(modes);
    }

    /// <summary>The amplitudes that a walk holds.</summary>
    public static long Size(int modes, int levels) => RowStart(modes) + ((levels + 1L) * MatrixProduct.Padded(modes));

    /// <summary>Adds the squares of a run's parts to one or two lists, and returns their sum.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double AddSquares<TVector>(Complex* run, long from, long to, Complex* sums, Complex* others)
        where TVector : struct, IVector<TVector>
    {
        TVector wide = default;
        for (; from <= to - TVector.Count; from += TVector.Count)
        {
            TVector value = TVector.Load(run + from),
                square = value * value;
            (TVector.Load(sums + from) + square).Store(sums + from);
            wide += square;
            if (others != null)
            {
                (TVector.Load(others + from) + square).Store(others + from);
            }
        }

        double total = wide.Sum();
        for (; from < to; from++)
        {
            double square = Weight(run + from);
            *(double*)(sums + from) += square;
            total += square;
            if (others != null)
            {
                *(double*)(others + from) += square;
            }
        }

        return total;
    }

    /// <summary>The pairs of a mode with those below it. Each is the sum of an entry's two parts.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Complex* Row(int mode) => _buffer.Data + RowStart(mode);

    /// <summary>Reads a contiguous block of two particles or more, or without one a full state vector.</summary>
    public void Read<TVector>(AmplitudeBlock? block)
        where TVector : struct, IVector<TVector>
    {
        _ = block is null
            ? WalkBits<TVector>(_modes, 0, Level(_modes))
            : Walk<TVector>(block, block.Shape.Axes.Length - 1, block.Particles - 1, block.Shape.Axes[^1].Particles, _modes, 0);
        for (int state = 0; state < 1 << Math.Min(_modes, LowModes.Count); state++)
        {
            for (int high = state; high != 0 && _lowWeights[state] != 0; high &= high - 1)
            {
                for (int low = state & ~high; low != 0; low &= low - 1)
                {
                    Row(int.TrailingZeroCount(high))[int.TrailingZeroCount(low)] += _lowWeights[state];
                }
            }
        }
    }

    public void Dispose() => _buffer.Dispose();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Weight(Complex* amplitude) => (amplitude->Real * amplitude->Real) + (amplitude->Imaginary * amplitude->Imaginary);

    /// <summary>Row m has room for m entries, rounded up to whole cache lines.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static long RowStart(long mode)
    {
        long lines = (mode + Line - 2) / Line;
        return Line * lines * (mode - 1 - (Line * (lines - 1) / 2));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Complex* Level(int level) => _levels + (level * _stride);

    /// <summary>
    /// Moves a particle, the k-th of its axis, over its modes below a limit, and those below it over all theirs. It adds their
    /// occupations to the level above, and returns their weight.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Walk<TVector>(AmplitudeBlock block, int axis, int particle, int k, int limit, long position)
        where TVector : struct, IVector<TVector>
    {
        Complex* above = Level(particle + 1);
        int firstMode = block.Shape.Axes[axis].FirstMode,
            mode = firstMode + k - 1;
        double weight = 0;
        if (axis == 0 && k <= LowModes.Count)
        {
            mode = Math.Min(limit, LowModes.Count);
            weight = Low<TVector>(LowModes.States[k], block.Term(particle, mode), position, above);
        }

        for (; mode < limit && position + block.Term(particle, mode) is var from && from < _end; mode++)
        {
            int next = k > 1 ? mode : firstMode;
            if (particle == 1)
            {
                (long first, long end) = (Math.Max(0, _start - from), Math.Min(next, _end - from));
                double run = AddSquares<TVector>(_data + from, first, end, Row(mode), above);
                *(double*)(above + mode) += run;
                weight += run;
            }
            else if (position + block.Term(particle, mode + 1) > _start)
            {
                double below =
                    k > 1
                        ? Walk<TVector>(block, axis, particle - 1, k - 1, next, from)
                        : Walk<TVector>(block, axis - 1, particle - 1, block.Shape.Axes[axis - 1].Particles, next, from);
                weight += HandUp<TVector>(mode, below, Level(particle), above);
            }
        }

        return weight;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double WalkBits<TVector>(int limit, long position, Complex* above)
        where TVector : struct, IVector<TVector>
    {
        double weight = Low<TVector>(LowModes.All, 1 << Math.Min(limit, LowModes.Count), position, above);
        for (int mode = LowModes.Count; mode < limit && position + (1L << mode) < _end; mode++)
        {
            if (position + (2L << mode) > _start)
            {
                weight += HandUp<TVector>(mode, WalkBits<TVector>(mode, position + (1L << mode), Level(mode)), Level(mode), above);
            }
        }

        return weight;
    }

    /// <summary>Moves the occupations below a mode to its pairs and to the level above, and leaves zeros.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double HandUp<TVector>(int mode, double weight, Complex* below, Complex* above)
        where TVector : struct, IVector<TVector>
    {
        Complex* row = Row(mode);
        for (int i = 0; i < mode; i += TVector.Count)
        {
            TVector occupations = TVector.Load(below + i);
            (TVector.Load(row + i) + occupations).Store(row + i);
            (TVector.Load(above + i) + occupations).Store(above + i);
            default(TVector).Store(below + i);
        }

        *(double*)(above + mode) += weight;
        return weight;
    }

    /// <summary>The first states of the low modes. Their pairs among themselves follow at the end, from each state's weight.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Low<TVector>(byte[] states, long count, long position, Complex* above)
        where TVector : struct, IVector<TVector>
    {
        TVector first = default,
            second = default;
        double total = 0;
        double* occupations = stackalloc double[LowModes.Count];
        fixed (double* table = LowOccupations, weights = _lowWeights)
        {
            Complex* run = _data + position;
            for (long i = Math.Max(0, _start - position), end = Math.Min(count, _end - position); i < end; i++)
            {
                double weight = Weight(run + i);
                int state = states[i];
                var row = (Complex*)(table + (state * LowModes.Count));
                weights[state] += weight;
                total += weight;
                first = TVector.MultiplyAdd(TVector.Repeat(weight), TVector.Load(row), first);
                if (TVector.Count == 2)
                {
                    second = TVector.MultiplyAdd(TVector.Repeat(weight), TVector.Load(row + 2), second);
                }
            }
        }

        first.Store((Complex*)occupations);
        if (TVector.Count == 2)
        {
            second.Store((Complex*)occupations + 2);
        }

        for (int mode = 0; mode < LowModes.Count; mode++)
        {
            *(double*)(above + mode) += occupations[mode];
        }

        return total;
    }
}
