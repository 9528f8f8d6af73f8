using MathNet.Numerics.LinearAlgebra;
using QlgGates.Kernels;

namespace QlgGates.Simulation.Engines;

// Occupations and density matrices.
internal sealed unsafe partial class GroupedEngine
{
    public override double[] Occupations()
    {
        double[] occupations = SectorOccupations.Of(_buffer.Data, _product);
        Array.Sort(_layout.StoredModes(), occupations);
        return occupations;
    }

    /// <summary>A particle stays in its group, so the matrix has a block for each.</summary>
    public override Matrix<Complex> OneBodyDensity()
    {
        Matrix<Complex> density = Matrices.Square<Complex>(Modes);
        foreach (GroupLayout.Axis axis in _layout.Axes.Where(axis => axis.Particles > 0))
        {
            int[] modes = [.. _layout.Groups.ModesOf(axis.Group)],
                fewer = _layout.Particles;
            fewer[axis.Group]--;
            var rests = new GroupedBasis(_layout.Groups, fewer);
            Matrix<Complex> block = Matrices.Square<Complex>(modes.Length);
            var removals = new Complex[modes.Length];
            do
            {
                Correlations.AddRemovals(block, this, rests.Occupied, modes, removals);
            } while (rests.Advance());

            foreach ((int p, int q, Complex value) in Correlations.Mirrored(block).EnumerateIndexed())
            {
                density[modes[p], modes[q]] = value;
            }
        }

        return density;
    }
}
