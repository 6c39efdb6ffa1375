using FlyDiag.Reporting.Comparisons;
using FlyDiag.Results;
using FlyDiag.Results.Model;
using FlyDiag.Results.Storage;
using FlyDiag.Results.Trends;

namespace FlyDiag.Reporting.Pages;

/// <summary>
/// The paired comparisons behind one night's confirmed changes. Drawn from its rulings, which never change.
/// </summary>
internal static class RulingPage
{
    private const double UsualThreshold = 0.05;

    private static readonly PageTemplate Template = new("ruling.html");

    public static string RelativePath(string fileId) => $"confirmed/{fileId}/index.html";

    /// <param name="again">Even if it exists.</param>
    public static void Draw(RunStore store, RulingFile file, History history, bool again)
    {
        var path = Path.Combine(store.Root, RelativePath(file.Id));
        if ((!again && File.Exists(path)) || !file.Rulings.Any(ruling => ruling.IsChange))
        {
            return;
        }

        var ranges = file.Rulings.Where(ruling => ruling.IsChange).GroupBy(ruling => (ruling.Before, ruling.After));
        var sections = ranges.Select((rulings, index) => Section([.. rulings], $"comparison-{index + 1}")).ToList();
        AtomicFile.Write(path, Template.Render(new { Sections = sections }));

        object Section(List<Ruling> rulings, string chartName)
        {
            var comparison = new Comparison(
                CommitOf(rulings[0].Before),
                CommitOf(rulings[0].After),
                rulings[0].Threshold ?? UsualThreshold,
                [.. rulings.Select(ruling => ruling.Result)]
            )
            {
                Overall = [.. rulings.Select(ruling => ruling.Overall).OfType<OverallResult>()],
            };
            var picture = ComparisonReport.Draw(comparison);
            picture.Save(Path.GetDirectoryName(path)!, chartName);
            return new
            {
                Base = $"{Wording.Name(comparison.Base)} {comparison.Base.Title}",
                Head = $"{Wording.Name(comparison.Head)} {comparison.Head.Title}",
                Diff = RemoteLinks.Diff(comparison.Base, comparison.Head),
                Culprits = rulings
                    .Where(ruling => ruling.Culprit is not null)
                    .Select(ruling => $"{CommitIds.Abbreviate(ruling.Culprit!)} {ruling.CulpritTitle}")
                    .Distinct()
                    .ToList(),
                Profiles = rulings
                    .Where(ruling => ruling.Grew is { Count: > 0 })
                    .Select(ruling => new
                    {
                        Case = $"{ruling.Id}",
                        Page = File.Exists(Path.Combine(store.Root, ruling.FlameGraph ?? ""))
                            ? ruling.FlameGraph
                            : null,
                        Grew = ruling
                            .Grew!.Select(grown => $"{grown.Function}, {Wording.FromTo(grown.BaseMs, grown.HeadMs)}")
                            .ToList(),
                    })
                    .ToList(),
                Chart = new
                {
                    Name = chartName,
                    picture.Title,
                    picture.Width,
                    picture.Height,
                },
                Rows = ComparisonRow.Ranked(comparison).ConvertAll(RowOf),
            };
        }

        CommitInfo CommitOf(string id) =>
            (history.Commits.FirstOrDefault(commit => commit.Id == id) ?? new CommitInfo { Id = id }) with
            {
                Dirty = false,
            };
    }

    private static object RowOf(ComparisonRow row) =>
        new
        {
            row.Subject,
            row.Case,
            row.Metric,
            row.Base,
            row.Head,
            Change = Wording.Change(row.Ratio!.Median),
            Interval = $"{Wording.Change(row.Ratio.Low)} to {Wording.Change(row.Ratio.High)}",
            Pairs = row.Pairs > 0 ? Wording.Exact(row.Pairs) : "",
            Verdict = row.VerdictText,
            Class = row.Verdict switch
            {
                Verdict.Slower => "bad",
                Verdict.Faster => "good",
                _ => "doubtful",
            },
            row.Detail,
        };
}
