using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using QlgGates.Circuits;
using QlgGates.Cli.Reports;
using QlgGates.Dirac;
using QlgGates.Simulation;

namespace QlgGates.Cli.Runs;

/// <summary>Pair densities at a picture's resolution, cropped to where a localised state is.</summary>
/// <param name="Shown">The sites of the rows and columns.</param>
/// <param name="Densities">The many-body one, and in a comparison also the determinant's and the distinguishable one.</param>
internal sealed record PairMaps(Stretch Shown, Matrix<double>[] Densities)
{
    private const int MostBins = 256;

    public static PairMaps Of(Register state, Comparison? comparison)
    {
        double[] density = state.Density();
        foreach (Complex[] orbital in comparison?.Orbitals() ?? [])
        {
            for (int mode = 0; mode < orbital.Length; mode++)
            {
                density[mode / 2] += orbital[mode].Magnitude * orbital[mode].Magnitude;
            }
        }

        var shown = Stretch.Around(density.Length, site => density[site], MostBins);
        return new PairMaps(
            shown,
            shown.First < 0 ? AcrossTheSeam(state, comparison, shown)
                : comparison?.PairDensities(shown.SitesPerBin, shown.First..shown.End) is { } all
                    ? [all.ManyBody, all.Determinant, all.Distinguishable]
                : [state.PairDensity(shown.SitesPerBin, shown.First..shown.End)]
        );
    }

    /// <summary>The densities as maps, in pairs per site².</summary>
    public Grid[] Grids() =>
        [
            .. Densities.Select(pairs =>
                Grid.Of(
                    Shown.Bins,
                    Shown.Bins,
                    (a, b) => pairs[a, b] / Shown.Width(a) / Shown.Width(b),
                    Shown.Left,
                    Shown.Right,
                    Shown.Left,
                    Shown.Right
                )
            ),
        ];

    /// <summary>
    /// A pair density covers a range of sites, and a range cannot cross the seam. So the sites before the seam change places
    /// with those that follow the stretch while it is read, which is exact and needs no copy of the state.
    /// </summary>
    private static Matrix<double>[] AcrossTheSeam(Register state, Comparison? comparison, Stretch shown)
    {
        (int moved, int from, int to) = (-2 * shown.First, 2 * shown.OnRing(shown.First), 2 * shown.End);
        (Circuit exchange, Gate swap) = (new Circuit(state.Modes), Gate.Swap(xi: 0, delta: 1));
        for (int mode = 0; mode < moved; mode++)
        {
            exchange.Add(swap, to + mode, from + mode);
        }

        Range sites = ..(shown.End - shown.First);
        state.Apply(exchange);
        List<Matrix<double>> densities = [state.PairDensity(shown.SitesPerBin, sites)];
        state.Apply(exchange);
        if (comparison is not null)
        {
            using var free = new Comparison(exchange, comparison.Orbitals(), Backend.Slater);
            free.Advance(1);
            (_, Matrix<double> determinant, Matrix<double> distinguishable) = free.PairDensities(shown.SitesPerBin, sites);
            densities.AddRange(determinant, distinguishable);
        }

        int Read(int bin) => (bin + (shown.End / shown.SitesPerBin)) % shown.Bins;
        return [.. densities.Select(pairs => pairs.MapIndexed((a, b, _) => pairs[Read(a), Read(b)], Zeros.Include))];
    }
}
