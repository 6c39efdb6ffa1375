using System.Collections.Concurrent;
using FlyDiag.Results.Model;
using ScottPlot;

namespace FlyDiag.Reporting.Drawing;

/// <summary>
/// The colour and the marker of a line. Both vary together, so that a chart can also be read in greyscale.
/// </summary>
internal sealed record Style(
    Color Color,
    MarkerShape Marker = MarkerShape.FilledSquare,
    float MarkerSize = 8,
    float LineWidth = 2
)
{
    /// <summary>
    /// Returns the style for one of several overlapping lines. Lines that are drawn earlier are thicker, so that equal
    /// times do not hide each other. Moving the lines apart would show a difference where there is none.
    /// </summary>
    public Style Layered(int index, int count)
    {
        var depth = count > 1 ? (count - 1f - index) / (count - 1) : 0;
        return this with { MarkerSize = MarkerSize + (3 * depth), LineWidth = LineWidth + (2 * depth) };
    }
}

/// <summary>
/// Gives each subject one style throughout a reports folder. The colours are from the colour-blind-safe sets of Okabe
/// and Ito, and of Paul Tol.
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
    /// Assigns styles to the subjects that are not built in. They are taken in the order in which they were first
    /// measured, so that a new subject changes no older chart.
    /// </summary>
    public SubjectStyles(IEnumerable<Run> runs) => Add(runs);

    public void Add(IEnumerable<Run> runs)
    {
        foreach (var run in runs.OrderBy(run => run.Started).ThenBy(run => run.Id, StringComparer.Ordinal))
        {
            var declared = run.Subjects.Select(subject => subject.Name);
            foreach (var name in declared.Concat(run.Results.Select(result => result.Subject)))
            {
                Of(name);
            }
        }
    }

    /// <summary>Returns a subject's style, and assigns the next one if the subject is new.</summary>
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
