using QlgGates.Kernels;
using QlgGates.Machine;

namespace QlgGates.Hamiltonians;

/// <summary>Estimates the ends of a spectrum, by a few steps of Lanczos's recurrence from a random vector.</summary>
internal static class SpectralInterval
{
    private const int Steps = 24;

    /// <summary>The estimates lie inside the spectrum, so each end moves out by this share of the width.</summary>
    private const double Margin = 0.025;

    public static (double Low, double High) Estimate(SolverSpace space, AmplitudeBuffer[] vectors, Action afterProduct)
    {
        (AmplitudeBuffer latest, AmplitudeBuffer next) = (vectors[0], vectors[1]);
        space.Randomise(latest, seed: 0);
        List<(double Diagonal, double Coupling)> rows = [];
        double norm = Math.Sqrt(latest.SquaredNorm());
        for (; rows.Count < Steps && norm > 1e-12; (latest, next) = (next, latest))
        {
            latest.Scale(1 / norm);
            next.Scale(-norm);
            space.Multiply(latest, next, adds: rows.Count > 0);
            double mean = latest.Overlap(next).Real;
            rows.Add((mean, norm));
            Workers.ForGrains(space.Length, (start, count) =>
                VectorLoops.Combine(next.Slice(start, count), -mean, latest.Slice(start, count), next.Slice(start, count))
            );
            norm = Math.Sqrt(next.SquaredNorm());
            afterProduct();
        }

        var matrix = new Complex[rows.Count * rows.Count];
        for (int i = 0; i < rows.Count; i++)
        {
            matrix[(i * rows.Count) + Math.Max(0, i - 1)] = rows[i].Coupling;
            matrix[(i * rows.Count) + i] = rows[i].Diagonal;
        }

        double[] levels = rows.Count == 0 ? [0] : HermitianEigenvalues.Of(matrix, rows.Count);
        double margin = Margin * (levels.Max() - levels.Min());
        return (levels.Min() - margin, levels.Max() + margin);
    }
}
