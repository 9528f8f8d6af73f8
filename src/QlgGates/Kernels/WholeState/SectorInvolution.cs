using System.Runtime.CompilerServices;
using QlgGates.Algebra;
using QlgGates.Machine;

namespace QlgGates.Kernels;

/// <summary>SWAPs on disjoint modes, at any distance, in one trip through a sector.</summary>
/// <remarks>
/// They exchange the states in pairs, and the earlier state of a pair does the work. Along a run the higher particles'
/// images are fixed, so the partner's position takes one binomial. It suits low filling, where runs are long.
/// </remarks>
/// <param name="partners">For each mode, the one that it is exchanged with, or itself.</param>
/// <param name="fermionic">Whether particles that pass each other give a sign.</param>
internal sealed unsafe class SectorInvolution(int[] partners, bool fermionic)
{
    /// <summary>About the nanoseconds of one core that a pass takes.</summary>
    public static double Cost(int modes, int particles) =>
        200 + (SectorBasis.Count(modes, particles) * (7 + ((20.0 + (10 * particles)) * particles / (modes - particles + 1))));

    public void Apply(SectorSpan state)
    {
        int items = Workers.Items(state.Length);
        Workers.For(state.Particles == 0 ? 0 : items, state.Length, item =>
            Exchange(state, Workers.Cut(state.Length, item, items), Workers.Cut(state.Length, item + 1, items))
        );
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Exchange(SectorSpan state, long position, long end)
    {
        (Binomials choose, int higher) = (state.Choose, state.Particles - 1);
        Complex* origin = state.Origin;
        int[] modes = new int[higher + 1],
            images = new int[higher];

        // Entry k is what the higher particles add to the partner's position if k of them land below the lowest one.
        long[] bases = new long[higher + 1];
        choose.Unrank(position, state.Modes, modes);
        for (; position < end; modes[0]--, Occupancy.Advance(modes))
        {
            for (int i = 0; i < higher; i++)
            {
                images[i] = partners[modes[i + 1]];
            }

            int odd = Occupancy.Sort(images) < 0 ? 1 : 0;
            bases[0] = choose.Position(images, below: 1);
            for (int k = 0; k < higher; k++)
            {
                bases[k + 1] = bases[k] - choose[images[k], k + 2] + choose[images[k], k + 1];
            }

            int lowest = modes[0],
                stop = (int)Math.Min(higher > 0 ? modes[1] : state.Modes, lowest + end - position);
            for (; lowest < stop; lowest++, position++)
            {
                (int image, int below) = (partners[lowest], 0);
                while (below < images.Length && images[below] < image)
                {
                    below++;
                }

                long other = bases[below] + choose[image, below + 1];
                if (other >= position)
                {
                    (Complex own, Complex its) = (origin[position], origin[other]);
                    (origin[position], origin[other]) = fermionic && ((odd + below) & 1) != 0 ? (-its, -own) : (its, own);
                }
            }

            modes[0] = stop;
        }
    }
}
