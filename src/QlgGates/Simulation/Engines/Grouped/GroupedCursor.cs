using System.Runtime.CompilerServices;
using QlgGates.Algebra;
using QlgGates.Kernels;

namespace QlgGates.Simulation.Engines;

/// <summary>Steps through a <see cref="GroupedBasis"/> from any of its states, and keeps track of where each is stored.</summary>
/// <remarks>
/// A particle's share of the position and of the sign depends only on the particles below it, and on how many those are in each
/// group. A step moves the lowest few, so only their shares change. On an axis that is turned, a particle in the mode that wraps
/// changes the places of all the others.
/// </remarks>
internal sealed class GroupedCursor
{
    private readonly GroupLayout _layout;
    private readonly SectorProduct.Axis[] _axes;
    private readonly GroupedBasis _basis;
    private readonly (int Axis, int Along, int Wraps)[] _modes;
    private readonly (int Mode, long Position, int Exchanges)[] _shares;
    private readonly int[] _below;
    private readonly int[] _turns;
    private readonly bool _isTurned;
    private int _exchanges;

    /// <param name="layout">The layout.</param>
    /// <param name="product">Its product.</param>
    /// <param name="ordinal">How many of the basis's states come before the first.</param>
    public GroupedCursor(GroupLayout layout, SectorProduct product, long ordinal)
    {
        (_layout, _axes, _basis) = (layout, product.Axes, new GroupedBasis(layout.Groups, layout.Particles));
        (_modes, _shares) = (new (int, int, int)[product.Modes], new (int, long, int)[Occupied.Length]);
        (_below, _turns) = (new int[_axes.Length], new int[_axes.Length]);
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
    public int[] Occupied => _basis.Occupied;

    public long Position { get; private set; }

    /// <summary>The sign of the stored amplitude.</summary>
    public int Sign => _layout.IsFermionic ? Occupancy.Sign(_exchanges) : 1;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Advance()
    {
        int moved = _basis.Advance() ? Occupied.Length : 0;
        while (moved > 0 && !_isTurned && _shares[moved - 1].Mode == Occupied[moved - 1])
        {
            moved--;
        }

        Locate(moved);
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
        int[] occupied = Occupied;
        for (int axis = 0; axis < _below.Length; axis++)
        {
            _below[axis] = _turns[axis] = 0;
        }

        for (int i = 0; i < moved && _isTurned; i++)
        {
            _turns[_modes[occupied[i]].Axis] += _modes[occupied[i]].Wraps;
        }

        for (int i = 0; i < moved; i++)
        {
            (int index, int along, int wraps) = _modes[occupied[i]];
            SectorProduct.Axis axis = _axes[index];
            int place = _below[index]++ - _turns[index] + (wraps * axis.Particles),
                exchanges = wraps * (axis.Particles - 1);
            for (int later = index + 1; later < _below.Length; later++)
            {
                exchanges += _below[later];
            }

            long position = axis.Stride * axis.Choose[along, place + 1];
            Position += position - _shares[i].Position;
            _exchanges += exchanges - _shares[i].Exchanges;
            _shares[i] = (occupied[i], position, exchanges);
        }
    }
}
