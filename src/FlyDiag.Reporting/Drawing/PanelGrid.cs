using SkiaSharp;

namespace FlyDiag.Reporting.Drawing;

/// <summary>Lays out panels of equal size in a grid, with one panel for each heading.</summary>
internal static class PanelGrid
{
    public static List<Panel> Of(IReadOnlyList<string> headings, string xLabel, string yLabel)
    {
        // An even number of columns keeps a file's two scenarios next to each other.
        var columns = headings.Count > 6 ? 4 : Math.Min(headings.Count, 2);
        var height = headings.Count switch
        {
            <= 2 => 380,
            <= 6 => 280,
            _ => 230,
        };
        const float YLabelWidth = 20;
        var width = (ChartFigure.BodyWidth - YLabelWidth) / columns;
        List<Panel> panels = [];
        foreach (var (index, heading) in headings.Index())
        {
            // Only the first column has a label on its vertical axis.
            var (row, column) = Math.DivRem(index, columns);
            var labelWidth = column == 0 ? YLabelWidth : 0;
            var left = YLabelWidth + (column * width) - labelWidth;
            var area = SKRect.Create(left, row * height, width + labelWidth, height);
            panels.Add(
                new Panel(heading, area, labelWidth + 48, rightPadding: 14)
                {
                    XLabel = xLabel,
                    YLabel = column == 0 ? yLabel : "",
                }
            );
        }

        return panels;
    }
}
