using System.Collections.Concurrent;
using FlyDiag.Results.Model;
using ScottPlot;

namespace FlyDiag.Reporting.Drawing;

/// <summary>A colour and a marker. They vary together, so a chart also reads in grey.</summary>
internal sealed record Style(
    Color Color,
    MarkerShape Marker = MarkerShape.FilledSquare,
    float MarkerSize = 8,
    float LineWidth = 2
)
{
    /// <summary>
    /// Lines drawn earlier are heavier, so that equal times do not hide each other. Moving them apart would show a
    /// difference where there is none.
    /// </summary>
    public Style Layered(int index, int count)
    {
        var depth = count > 1 ? (count - 1f - index) / (count - 1) : 0;
        return this with { MarkerSize = MarkerSize + (3 * depth), LineWidth = LineWidth + (2 * depth) };
    }
}

/// <summary>
/// One look per subject for a whole reports folder. The colours are from Okabe and Ito's and Paul Tol's
/// colour-blind-safe sets.
/// </summary>
internal sealed class SubjectStyles
{
    private static readonly Dictionary<string, Style> BuiltIn = new()
    {
        ["per-element"] = new(new("#D55E00"), MarkerShape.FilledSquare),
        ["file-scoped"] = new(new("#0072B2"), MarkerShape.FilledCircle),
        ["per-element-scan"] = new(new("#CC79A7"), MarkerShape.FilledDiamond),
        ["incremental"] = new(new("#117733"), MarkerShape.OpenTriangleUp),
        ["kotlin-per-element"] = new(new("#D55E00"), MarkerShape.OpenSquare),
        ["kotlin-file-scoped"] = new(new("#0072B2"), MarkerShape.OpenCircle),
        ["kotlin-per-element-scan"] = new(new("#CC79A7"), MarkerShape.OpenDiamond),
    };

    private static readonly Color[] Colors = Color.FromHex([
        "#009E73",
        "#332288",
        "#E69F00",
        "#56B4E9",
        "#882255",
        "#999933",
        "#000000",
    ]);

    private static readonly MarkerShape[] Markers =
    [
        MarkerShape.FilledTriangleUp,
        MarkerShape.FilledDiamond,
        MarkerShape.FilledTriangleDown,
        MarkerShape.FilledCircle,
        MarkerShape.FilledSquare,
    ];

    private readonly ConcurrentDictionary<string, Style> styles = new(BuiltIn);

    /// <summary>
    /// Other subjects take the next look in the order they were first measured, so a new one changes no older chart.
    /// </summary>
    public SubjectStyles(IEnumerable<Run> runs) => Add(runs);

    public void Add(IEnumerable<Run> runs)
    {
        foreach (var run in runs.OrderBy(run => run.Started).ThenBy(run => run.Id, StringComparer.Ordinal))
        {
            foreach (var subject in run.Subjects.Select(one => one.Name).Concat(run.Results.Select(one => one.Subject)))
            {
                Of(subject);
            }
        }
    }

    public Style Of(string subject)
    {
        if (!styles.TryGetValue(subject, out var style))
        {
            var next = styles.Count - BuiltIn.Count;
            styles[subject] = style = new Style(Colors[next % Colors.Length], Markers[next % Markers.Length]);
        }

        return style;
    }
}
