using ScottPlot;
using SkiaSharp;

namespace QlgGates.Cli.Reports;

/// <summary>Pictures as PNG.</summary>
internal static class Png
{
    /// <summary>Trying every filter on every row would take longer than drawing.</summary>
    public static byte[] Encode(SKPixmap pixels)
    {
        using SKData png = pixels.Encode(new SKPngEncoderOptions(SKPngEncoderFilterFlags.Up, zLibLevel: 4))!;
        return png.ToArray();
    }

    /// <summary>A map with one pixel a cell and nothing round it, in the colours that a panel gives it.</summary>
    /// <param name="map">The values.</param>
    /// <param name="top">The top of the scale.</param>
    /// <param name="isSigned">Whether the scale goes as far below 0.</param>
    public static byte[] Of(Grid map, double top, bool isSigned)
    {
        IColormap colours = Panel.Colours(isSigned);
        (int rows, int columns) = (map.Values.GetLength(0), map.Values.GetLength(1));
        SKColor ColourOf(double value) =>
            double.IsNaN(value)
                ? SKColors.LightGray
                : colours.GetColor(Math.Clamp(isSigned ? (1 + (value / top)) / 2 : value / top, 0, 1)).ToSKColor();
        using var bitmap = new SKBitmap(columns, rows, isOpaque: true);
        bitmap.Pixels =
        [
            .. Enumerable
                .Range(0, rows * columns)
                .Select(cell => ColourOf(map.Values[rows - 1 - (cell / columns), cell % columns])),
        ];
        using SKPixmap pixels = bitmap.PeekPixels();
        return Encode(pixels);
    }
}
