using ScottPlot;
using SkiaSharp;

namespace QlgGates.Cli.Reports;

/// <summary>Panels in a grid, as one picture.</summary>
internal sealed record Figure(int Columns, params Panel[] Panels)
{
    public const int PanelWidth = 620;
    public const int PanelHeight = 460;

    private const int Gutter = 28;

    public byte[] ToPng()
    {
        int rows = (Panels.Length + Columns - 1) / Columns;
        using var surface = SKSurface.Create(
            new SKImageInfo((Columns * (PanelWidth + Gutter)) - Gutter, (rows * (PanelHeight + Gutter)) - Gutter)
        );
        surface.Canvas.Clear(SKColors.White);
        foreach ((int index, Panel panel) in Panels.Index())
        {
            using Plot plot = panel.Plot;
            using SKBitmap drawn = SKBitmap.Decode(plot.GetImageBytes(PanelWidth, PanelHeight, ImageFormat.Bmp));
            surface.Canvas.DrawBitmap(drawn, index % Columns * (PanelWidth + Gutter), index / Columns * (PanelHeight + Gutter));
        }

        using SKImage image = surface.Snapshot();
        using SKData png = image.Encode(SKEncodedImageFormat.Png, 100);
        return png.ToArray();
    }
}
