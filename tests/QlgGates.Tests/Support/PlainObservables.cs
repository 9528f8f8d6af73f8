using MathNet.Numerics.LinearAlgebra;

namespace QlgGates.Tests.Support;

/// <summary>The plain twin of the observables: loops over a dictionary of bit strings, for up to 63 modes.</summary>
internal sealed class PlainObservables(Register state)
{
    private readonly Dictionary<long, Complex> _amplitudes = state
        .NonzeroAmplitudes()
        .ToDictionary(entry => entry.Occupied.Sum(mode => 1L << mode), entry => entry.Amplitude);

    /// <summary>The mean of a product whose first half creates and whose second half annihilates.</summary>
    public Complex Mean(params int[] modes)
    {
        Complex mean = 0;
        foreach ((long start, Complex amplitude) in _amplitudes)
        {
            (long bits, int sign) = (start, 1);
            for (int i = modes.Length - 1; i >= 0; i--)
            {
                long bit = 1L << modes[i];
                sign *=
                    ((bits & bit) == 0) != (2 * i < modes.Length) ? 0
                    : long.PopCount(bits & (bit - 1)) % 2 == 0 ? 1
                    : -1;
                bits ^= bit;
            }

            mean += sign == 0 ? 0 : sign * Complex.Conjugate(_amplitudes.GetValueOrDefault(bits)) * amplitude;
        }

        return mean;
    }

    /// <summary>From the singular values of the amplitudes, once the region's creators are moved to the front.</summary>
    public double Entropy(int[] region)
    {
        long mask = region.Sum(mode => 1L << mode);
        List<long> rows = [.. _amplitudes.Keys.Select(bits => bits & mask).Distinct()],
            columns = [.. _amplitudes.Keys.Select(bits => bits & ~mask).Distinct()];
        Matrix<Complex> matrix = Matrix<Complex>.Build.Dense(rows.Count, columns.Count);
        foreach ((long bits, Complex amplitude) in _amplitudes)
        {
            long passed = region.Sum(mode => ((bits >> mode) & 1) * long.PopCount(bits & ~mask & ((1L << mode) - 1)));
            matrix[rows.IndexOf(bits & mask), columns.IndexOf(bits & ~mask)] = passed % 2 == 0 ? amplitude : -amplitude;
        }

        return (matrix / matrix.FrobeniusNorm())
            .Svd(computeVectors: false)
            .S.Select(value => value.Real * value.Real)
            .Sum(weight => weight > 0 ? -weight * Math.Log(weight) : 0);
    }
}
