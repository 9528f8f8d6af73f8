using System.Runtime.CompilerServices;
using QlgGates.Algebra;
using QlgGates.Kernels;

namespace QlgGates.Simulation.Engines;

/// <summary>
/// Steps through the states of a grouped register in sector order, from any of them, with where each is stored.
/// </summary>
/// <remarks>
/// A particle's share of the position and of the sign depends only on the particles below it, and on how many those are in each
/// group. A step moves the lowest few, so only their shares change. On an axis that is turned, a particle in the mode that wraps
/// changes the places of all the others.
/// </remarks>
internal sealed class GroupedCursor
{
    private readonly GroupLayout _layout;
    private readonly SectorProduct.Axis[] _axes;
    private readonly (int Axis, int Along, int Wraps)[] _modes;
    private readonly (long Position, int Exchanges)[] _shares;

    /// <summary>A count of particles for each axis, which is 0 between calls.</summary>
    private readonly int[] _counts;
    private readonly int[] _turns;
    private readonly bool _isTurned;
    private int _exchanges;

    /// <param name="layout">The layout.</param>
    /// <param name="product">Its product.</param>
    /// <param name="ordinal">How many states come before the first.</param>
    public GroupedCursor(GroupLayout layout, SectorProduct product, long ordinal)
    {
        (_layout, _axes, Occupied) = (layout, product.Axes, new int[product.Axes.Sum(axis => axis.Particles)]);
        (_modes, _shares) = (new (int, int, int)[product.Modes], new (long, int)[Occupied.Length]);
        (_counts, _turns) = (new int[_axes.Length], new int[_axes.Length]);
        for (int mode = 0; mode < _modes.Length; mode++)
        {
            (int axis, int along) = (layout.AxisOf(mode), layout.Along(mode));
            int turn = layout.Axes[axis].Turn;
            _modes[mode] = (axis, along, along == layout.Groups.PlaceOf(mode) - turn ? 0 : turn);
            _isTurned |= turn != 0 && _axes[axis].Particles > 0;
        }

        Seek(ordinal);
        Locate(Occupied.Length);
    }

    /// <summary>The state's ascending modes. The array is reused.</summary>
    public int[] Occupied { get; }

    public long Position { get; private set; }

    /// <summary>The sign of the stored amplitude.</summary>
    public int Sign => _layout.IsFermionic ? Occupancy.Sign(_exchanges) : 1;

    /// <summary>
    /// Lifts particles from the lowest on, until a group that has one lifted has a mode below the next. The others go back as low
    /// as they can. After the last state the cursor is spent.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Advance()
    {
        (int[] occupied, int[] lifted, (int Axis, int, int)[] modes) = (Occupied, _counts, _modes);
        for (int particle = 0; particle < occupied.Length; particle++)
        {
            lifted[modes[occupied[particle]].Axis]++;
            int free = occupied[particle] + 1,
                end = particle + 1 < occupied.Length ? occupied[particle + 1] : modes.Length;
            while (free < end && lifted[modes[free].Axis] == 0)
            {
                free++;
            }

            if (free < end)
            {
                lifted[modes[occupied[particle] = free].Axis]--;
                for (int mode = 0, placed = 0; placed < particle; mode++)
                {
                    if (lifted[modes[mode].Axis] > 0)
                    {
                        lifted[modes[occupied[placed++] = mode].Axis]--;
                    }
                }

                Locate(_isTurned ? occupied.Length : particle + 1);
                return;
            }
        }
    }

    /// <summary>From the top down, a mode is occupied if the states that leave it empty all come before the ordinal.</summary>
    private void Seek(long ordinal)
    {
        int[] room = Array.ConvertAll(_axes, axis => axis.Modes),
            loose = Array.ConvertAll(_axes, axis => axis.Particles);
        for (int mode = _modes.Length - 1, left = Occupied.Length; left > 0; mode--)
        {
            room[_modes[mode].Axis]--;
            long without = 1;
            for (int axis = 0; axis < _axes.Length; axis++)
            {
                without *= _axes[axis].Choose[room[axis], loose[axis]];
            }

            if (ordinal >= without)
            {
                (Occupied[--left], ordinal) = (mode, ordinal - without);
                loose[_modes[mode].Axis]--;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Locate(int moved)
    {
        (int[] occupied, int[] below, int[] turns) = (Occupied, _counts, _turns);
        for (int i = 0; i < moved && _isTurned; i++)
        {
            turns[_modes[occupied[i]].Axis] += _modes[occupied[i]].Wraps;
        }

        for (int i = 0; i < moved; i++)
        {
            (int index, int along, int wraps) = _modes[occupied[i]];
            SectorProduct.Axis axis = _axes[index];
            int place = below[index]++ - turns[index] + (wraps * axis.Particles),
                exchanges = wraps * (axis.Particles - 1);
            for (int later = index + 1; later < below.Length; later++)
            {
                exchanges += below[later];
            }

            ref (long Position, int Exchanges) share = ref _shares[i];
            long position = axis.Stride * axis.Choose[along, place + 1];
            Position += position - share.Position;
            _exchanges += exchanges - share.Exchanges;
            (share.Position, share.Exchanges) = (position, exchanges);
        }

        for (int axis = 0; axis < below.Length; axis++)
        {
            below[axis] = turns[axis] = 0;
        }
    }
}
