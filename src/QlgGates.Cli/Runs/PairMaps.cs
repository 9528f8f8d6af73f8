using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using QlgGates.Cli.Reports;
using QlgGates.Dirac;
using QlgGates.Simulation;

namespace QlgGates.Cli.Runs;

/// <summary>Pair densities at a picture's resolution, cropped to where a localised state is.</summary>
/// <param name="Shown">The sites of the rows and columns.</param>
/// <param name="Densities">The many-body one, and in a comparison also the determinant's and the distinguishable one.</param>
internal sealed record PairMaps(ShownSites Shown, Matrix<double>[] Densities)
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

        var shown = ShownSites.Around(density.Length, site => density[site], MostBins);
        Range sites = (shown.First < 0 ? ^-shown.First : shown.First)..shown.End;
        return new PairMaps(
            shown,
            comparison?.PairDensities(shown.SitesPerBin, sites) is { } all
                ? [all.ManyBody, all.Determinant, all.Distinguishable]
                : [state.PairDensity(shown.SitesPerBin, sites)]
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
}
