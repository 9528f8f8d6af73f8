using CommunityToolkit.HighPerformance.Buffers;
using QlgGates.Algebra;
using QlgGates.Machine;
using QlgGates.Planning;

namespace QlgGates.Kernels;

/// <summary>
/// A window on a sector: one matrix for each way to share the particles among the window and the modes on either side.
/// </summary>
internal sealed unsafe class SectorWindow(Window window, int particles, bool keepPrograms)
{
    private WindowMatrix[]? _kept;

    /// <summary>The rows of the largest matrix.</summary>
    public static double LargestBlock(int modes, int particles, int width) =>
        CountsInside(modes, particles, width).Select(inside => StateCount(width, inside)).DefaultIfEmpty().Max();

    /// <summary>The shears that one mixing step compiles to.</summary>
    public static double ShearsPerStep(int modes, int particles, int width) =>
        CountsInside(modes, particles, width).Sum(inside => StateCount(width - 2, inside - 1));

    /// <summary>The states of some particles in a window, as ascending bit strings.</summary>
    public static UInt128[] States(int width, int inside)
    {
        UInt128[] states = new UInt128[SectorBasis.Count(width, inside)];
        int[] modes = [.. Enumerable.Range(0, inside)];
        for (int row = 0; row < states.Length; row++, Occupancy.Advance(modes))
        {
            foreach (int mode in modes)
            {
                states[row] |= UInt128.One << mode;
            }
        }

        return states;
    }

    public void Apply(SectorBuffer state)
    {
        WindowMatrix[] matrices = _kept ?? Compile(state.Choose);
        _kept = keepPrograms ? matrices : null;
        WindowPass.Apply(state.Origin, matrices, particles <= window.Width ? () => ApplyWithAllInside(state) : null);
    }

    private static double StateCount(int modes, int particles) => SectorBasis.Count(modes, particles);

    /// <summary>None inside needs no work, and all inside is a single lane, which is not worth a program.</summary>
    public static IEnumerable<int> CountsInside(int modes, int particles, int width) =>
        Enumerable.Range(1, width).Where(inside => inside < particles && particles - inside <= modes - width);

    private WindowMatrix[] Compile(Binomials choose)
    {
        int[] counts = [.. CountsInside(window.Modes, particles, window.Width)];
        var matrices = new WindowMatrix[counts.Length][];
        Workers.For(
            counts.Length,
            (long)(16 * window.Operations.Length * ShearsPerStep(window.Modes, particles, window.Width)),
            item =>
            {
                int outside = particles - counts[item],
                    modesAbove = window.Modes - window.Start - window.Width;
                UInt128[] states = States(window.Width, counts[item]);
                var program = new RowProgram(window, states, outside);
                matrices[item] = window.Wraps
                    ? [AcrossSeam(choose, program, states, outside)]
                    :
                    [
                        .. Enumerable
                            .Range(0, Math.Min(outside, window.Start) + 1)
                            .Where(below => outside - below <= modesAbove)
                            .Select(below => Straight(choose, program, states, below, outside - below)),
                    ];
            }
        );
        return [.. matrices.SelectMany(some => some)];
    }

    private WindowMatrix Straight(Binomials choose, RowProgram program, UInt128[] states, int below, int above)
    {
        int end = window.Start + window.Width;
        long run = choose[window.Start, below];
        return new WindowMatrix(
            program,
            row => (0, Offset(choose, states[row], below, 0)),
            run * choose[window.Modes - end, above],
            (_, firstLane, offsets) =>
            {
                var upper = new Placement(
                    choose,
                    end,
                    window.Modes,
                    above,
                    particles - above,
                    new long[Placement.Workspace(above)]
                );
                upper.Seek(firstLane / run);
                long within = firstLane % run;
                foreach (ref long offset in offsets)
                {
                    offset = upper.Offset + within;
                    if (++within == run)
                    {
                        within = 0;
                        upper.Next();
                    }
                }
            }
        )
        {
            Progress = lane => AsFraction(choose, lane / run, window.Modes - end, above),
        };
    }

    /// <summary>
    /// A state's dense index as a fraction of the full space, which orders states of different particle numbers as memory
    /// does.
    /// </summary>
    private static double AsFraction(Binomials choose, long position, int modes, int count)
    {
        int[] occupied = new int[count];
        choose.Unrank(position, modes, occupied);
        return occupied.Sum(mode => Math.ScaleB(1, mode - modes));
    }

    private WindowMatrix AcrossSeam(Binomials choose, RowProgram program, UInt128[] states, int outside)
    {
        int LowParticles(UInt128 state) => (int)UInt128.PopCount(state & ((UInt128.One << window.LowWidth) - 1));
        int fewest = LowParticles(states[^1]);
        return new WindowMatrix(
            program,
            row => (LowParticles(states[row]) - fewest, Offset(choose, states[row], 0, outside)),
            choose[window.Modes - window.Width, outside],
            Locate
        )
        {
            Progress = lane => AsFraction(choose, lane, window.Modes - window.Width, outside),
        };

        void Locate(int band, long firstLane, Span<long> offsets)
        {
            var middle = new Placement(
                choose,
                window.LowWidth,
                window.Start,
                outside,
                fewest + band,
                new long[Placement.Workspace(outside)]
            );
            middle.Seek(firstLane);
            foreach (ref long offset in offsets)
            {
                offset = middle.Offset;
                middle.Next();
            }
        }
    }

    /// <summary>What the window's particles add to a position, with others below it and between its pieces.</summary>
    private long Offset(Binomials choose, UInt128 state, int below, int between)
    {
        long offset = 0;
        for (; state != 0; state &= state - 1)
        {
            int local = (int)UInt128.TrailingZeroCount(state);
            offset += choose[window.Global(local), ++below + (local < window.LowWidth ? 0 : between)];
        }

        return offset;
    }

    /// <summary>These amplitudes are a small sector of the window's own modes, which takes the gates one by one.</summary>
    private void ApplyWithAllInside(SectorBuffer state)
    {
        using var inside = new SectorBuffer(window.Width, particles, 0, window.Width);
        AmplitudeBuffer buffer = inside.Buffer;
        using SpanOwner<long> located = SpanOwner<long>.Allocate((int)buffer.Length);
        Span<long> positions = located.Span;
        int[] locals = [.. Enumerable.Range(0, particles)];
        for (int i = 0; i < positions.Length; i++, Occupancy.Advance(locals))
        {
            positions[i] = 0;
            for (int particle = 0; particle < particles; particle++)
            {
                positions[i] += state.Choose[window.Global(locals[particle]), particle + 1];
            }

            buffer.Data[i] = state.Origin[positions[i]];
        }

        SmallSectorGates.Apply(inside, window);
        for (int i = 0; i < positions.Length; i++)
        {
            state.Origin[positions[i]] = buffer.Data[i];
        }
    }
}
