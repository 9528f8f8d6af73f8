using System.Numerics.Tensors;
using MathNet.Numerics.LinearAlgebra;
using QlgGates.Kernels;
using QlgGates.Machine;

namespace QlgGates.Simulation.Engines;

/// <summary>The density matrices of a state that stores all amplitudes of some blocks.</summary>
/// <remarks>The operators keep the particle number of each axis, so each block adds its own share.</remarks>
/// <param name="state">The state.</param>
/// <param name="blocks">Its blocks.</param>
internal sealed class BlockDensities(Engine state, AmplitudeBlock[] blocks)
{
    /// <summary>Only if the blocks are contiguous.</summary>
    public Matrix<double> Pairs(Bins bins)
    {
        // A few amplitudes are visited in less time than a walk takes to set up.
        if (state.Size < KernelSettings.Current.Grain / 128 || !Array.TrueForAll(blocks, PairSums.Takes))
        {
            return Correlations.Pairs(state, bins);
        }

        Matrix<double> pairs = Matrices.Square<double>(bins.Count);
        Array.ForEach(blocks, new PairSums(bins.ByMode(), pairs.AsColumnMajorArray(), bins.Count).Add);
        return Matrices.AddAdjoint(pairs);
    }

    /// <summary>At a fixed particle number N, a mode's pairs add up to N − 1 times its occupation, which saves a pass.</summary>
    public Matrix<double> PairCorrelations()
    {
        int modes = state.Modes;
        Matrix<double> pairs = Pairs(new Bins(0, modes, 1, modes));
        double Paired(int mode) => TensorPrimitives.Sum<double>(pairs.AsColumnMajorArray().AsSpan(mode * modes, modes));
        pairs.SetDiagonal(
            blocks is [{ Particles: > 1 and var particles }]
                ? [.. Enumerable.Range(0, modes).Select(mode => Paired(mode) / (particles - 1))]
                : state.Occupations()
        );
        return pairs;
    }

    public Matrix<Complex> OneBody()
    {
        Matrix<Complex> density = Matrices.Square<Complex>(state.Modes);
        double norm = Math.Sqrt(state.SquaredNorm());
        foreach ((ColumnSource columns, double diagonal) in OneBodyParts())
        {
            Gram.AddHalf(columns, norm, density.AsColumnMajorArray(), state.Modes);
            Array.ForEach(columns.Places, mode => density[mode, mode] += diagonal / 2);
        }

        return Matrices.AddAdjoint(density);
    }

    /// <inheritdoc cref="Engine.CoherenceByDistance"/>
    public Complex[] CoherenceByDistance(int cell)
    {
        // A matrix of a few dozen modes costs less than their transforms.
        if ((long)state.Modes * state.Modes <= KernelSettings.Current.TileSize / 4)
        {
            return Correlations.ByDistance(OneBody(), cell);
        }

        var ring = new Autocorrelation(state.Modes / cell, cell);
        (double norm, double trace) = (Math.Sqrt(state.SquaredNorm()), 0);
        foreach ((ColumnSource columns, double diagonal) in OneBodyParts())
        {
            ring.Add(columns, norm);
            trace += diagonal * columns.Rows;
        }

        Complex[] sums = ring.ByDistance();
        sums[0] += trace;
        return sums;
    }

    public Complex[,,,] TwoBody() => Matrices.TwoBody(state.Modes, half =>
        {
            double norm = Math.Sqrt(state.SquaredNorm());
            foreach (AmplitudeBlock block in blocks)
            {
                for (int high = 0; high < block.Shape.Axes.Length; high++)
                {
                    for (int low = 0; low < (block.Shape.Axes[high].Particles > 1 ? high + 1 : high); low++)
                    {
                        Gram.AddHalf(new PairRemovals(block, low, high, state.Modes), norm, half, state.Modes * state.Modes);
                    }
                }
            }
        });

    /// <summary>
    /// The one-body density matrix is the sum of these Gram matrices, each with a number added on its diagonal.
    /// </summary>
    private IEnumerable<(ColumnSource Columns, double Diagonal)> OneBodyParts() =>
        blocks.SelectMany(block =>
            block.Shape.Axes.Select<SectorProduct.Axis, (ColumnSource, double)>(
                (axis, index) =>
                    block.IsContiguous && axis.Particles > 2 * (axis.Modes - axis.Particles + 1)
                        ? (new Additions(block, index), block.SquaredNorm())
                        : (new Removals(block, index), 0)
            )
        );
}
