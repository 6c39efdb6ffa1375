using FlyDiag.Reporting.Drawing;
using FlyDiag.Reporting.Pages;
using FlyDiag.Reporting.Words;
using FlyDiag.Results.Changes;
using FlyDiag.Results.Model;
using static System.FormattableString;

namespace FlyDiag.Reporting.Profiles;

/// <summary>
/// The page that lists the functions that grew between two revisions, above a differential flame graph.
/// </summary>
internal static class FlamePage
{
    /// <summary>Frames narrower than this share of the whole width, which is about two pixels, are left out.</summary>
    private const double NarrowestShare = 0.002;

    private const int ListedFunctions = 20;

    private static readonly PageTemplate Template = new("flame.html");

    public static string Render(
        CaseId id,
        CommitInfo before,
        CommitInfo after,
        IReadOnlyList<FunctionChange> grew,
        FlameGraph root,
        double? waitingMs = null
    )
    {
        var listed = grew.Take(ListedFunctions).ToList();
        var frames = Frames(root);
        return Template.Render(
            new
            {
                id.Subject,
                id.Case,
                Base = Wording.Name(before),
                Head = Wording.Name(after),
                BaseMs = Wording.Duration(root.BaseMs),
                HeadMs = Wording.Duration(root.HeadMs),
                Waiting = waitingMs is { } ms ? FunctionWording.Waiting(ms) : null,
                Grew = listed
                    .Zip(FunctionWording.OfProfiles($"{id}", listed).Lines, (grown, line) =>
                        new { grown.Function, Line = line }
                    )
                    .ToList(),
                Rows = frames.Max(frame => frame.Depth) + 1,
                Frames = frames.ConvertAll(frame => new
                {
                    frame.Node.Function,
                    frame.Node.IsOwn,
                    frame.Depth,
                    Left = Invariant($"{frame.LeftMs / root.HeadMs:0.#####}"),
                    Width = Invariant($"{frame.Node.HeadMs / root.HeadMs:0.#####}"),
                    Color = ColorOf(frame.Node),
                    Times = $"{Wording.Duration(frame.Node.BaseMs)} → {Wording.Duration(frame.Node.HeadMs)}",
                    IsListed = listed.Exists(grown =>
                        grown.Function == frame.Node.Function && grown.Library != frame.Node.IsOwn
                    ),
                }),
                Script = EmbeddedFiles.Text("flame.js"),
            }
        );
    }

    /// <summary>
    /// Lays out the frames breadth first. The widest callee comes first, so that a reader finds the most costly path
    /// along the left edge.
    /// </summary>
    private static List<(FlameGraph Node, int Depth, double LeftMs)> Frames(FlameGraph root)
    {
        List<(FlameGraph Node, int Depth, double LeftMs)> frames = [(root, 0, 0)];
        for (var index = 0; index < frames.Count; index++)
        {
            var (node, depth, left) = frames[index];
            var visibleCallees = node
                .Callees.Where(child => child.HeadMs >= NarrowestShare * root.HeadMs)
                .OrderByDescending(child => child.HeadMs);
            foreach (var callee in visibleCallees)
            {
                frames.Add((callee, depth + 1, left));
                left += callee.HeadMs;
            }
        }

        return frames;
    }

    /// <summary>
    /// Returns orange for a frame that grew and blue for one that shrank. The larger the relative change, the deeper
    /// the colour.
    /// </summary>
    private static string ColorOf(FlameGraph node)
    {
        var change = (node.HeadMs - node.BaseMs) / Math.Max(node.HeadMs, node.BaseMs);
        return Invariant(
            $"hsl({(change > 0 ? 22 : 205)} {85 * Math.Abs(change):0}% {92 - (26 * Math.Abs(change)):0}%)"
        );
    }
}
