using SkiaSharp;

namespace FlyDiag.Reporting.Drawing;

/// <summary>Small multiples: equal panels, in rows.</summary>
internal static class PanelGrid
{
    public static List<Panel> Of(IReadOnlyList<string> headings, string xLabel, string yLabel)
    {
        // An even number of columns keeps a file's two scenarios next to each other.
        var columns = headings.Count > 6 ? 4 : Math.Min(headings.Count, 2);
        var height =
            headings.Count <= 2 ? 380
            : columns == 2 ? 280
            : 230;
        const float YLabelWidth = 20;
        var width = (Figure.BodyWidth - YLabelWidth) / columns;
        return
        [
            .. headings.Select(
                (heading, index) =>
                {
                    var (row, column) = Math.DivRem(index, columns);
                    var label = column == 0 ? YLabelWidth : 0;
                    var area = SKRect.Create(
                        YLabelWidth + (column * width) - label,
                        row * height,
                        width + label,
                        height
                    );
                    return new Panel(heading, area, label + 48, rightPadding: 14)
                    {
                        XLabel = xLabel,
                        YLabel = column == 0 ? yLabel : "",
                    };
                }
            ),
        ];
    }
}
