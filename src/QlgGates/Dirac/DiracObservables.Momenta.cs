using MathNet.Numerics.IntegralTransforms;
using MathNet.Numerics.LinearAlgebra;
using QlgGates.Simulation;

namespace QlgGates.Dirac;

// Observables in momentum space.
public static partial class DiracObservables
{
    /// <summary>
    /// The mean number of particles, of either spin, at each momentum 2πn/L, for n from 0 to L − 1. The upper half is
    /// negative momentum.
    /// </summary>
    /// <remarks>It takes the one-body density matrix, so it costs what that does.</remarks>
    public static double[] MomentumDistribution(this Register state)
    {
        var byDistance = new Complex[Sites(state)];
        foreach ((int p, int q, Complex value) in state.OneBodyDensity().EnumerateIndexed(Zeros.AllowSkip))
        {
            byDistance[((q / 2) - (p / 2) + byDistance.Length) % byDistance.Length] += p % 2 == q % 2 ? value : 0;
        }

        Fourier.Forward(byDistance, FourierOptions.Matlab);
        return [.. byDistance.Select(sum => sum.Real / byDistance.Length)];
    }
}
