using System.Text.RegularExpressions;
using FlyDiag.Reporting.Commits;
using FlyDiag.Reporting.Drawing;
using FlyDiag.Reporting.Words;
using FlyDiag.Results;
using FlyDiag.Results.Model;

namespace FlyDiag.Reporting.Pages;

/// <summary>Renders one commit's page. Each section shows its failures, then its charts, and then its tables.</summary>
internal static partial class CommitPage
{
    public static PageTemplate Template { get; } = new("commit.html");

    public static string Render(
        List<(Section Section, List<(string Name, Picture Picture)> Charts)> sections,
        SubjectStyles styles,
        bool withCharts
    )
    {
        var commit = sections[0].Section.Newest.Commit;
        return Template.Render(
            new
            {
                commit.Id,
                ShortId = commit.Name,
                Title = commit.Id == CommitInfo.None.Id
                    ? "Measured outside git"
                    : $"{commit.Title} {commit.Version}".Trim(),
                Date = commit.Date is { } date ? Wording.Time(date) : null,
                Diff = RemoteLinks.Commit(commit),
                WithCharts = withCharts,
                Sections = sections.ConvertAll(entry => new
                {
                    Engine = Wording.EngineName(entry.Section.Newest.Engine),
                    Machine = Wording.Name(entry.Section.Newest.Machine),
                    entry.Section.Newest.Commit.Dirty,
                    Caveats = entry.Section.Caveats.ToList(),
                    Failures = Failures(entry.Section),
                    Charts = entry.Charts.ConvertAll(chart => new
                    {
                        chart.Name,
                        chart.Picture.Title,
                        chart.Picture.Width,
                        chart.Picture.Height,
                    }),
                    Tables = new CommitTables(entry.Section, styles).All(),
                }),
            }
        );
    }

    /// <summary>
    /// Inserts the opening under the page's heading, and replaces any earlier opening. A regular expression is safe
    /// here, because text from users is HTML-encoded and so contains no "&lt;".
    /// </summary>
    public static string WithOpening(string page, string opening) =>
        OpeningPlace().Replace(page, match => $"{match.Groups[1].Value}<header>\n{opening}</header>\n", count: 1);

    [GeneratedRegex(@"(</h1>\s*<p.*?</p>\s*)(<header>.*?</header>\n)?", RegexOptions.Singleline)]
    private static partial Regex OpeningPlace();

    /// <summary>
    /// Returns the section's failures, with identical ones merged. A subject that cannot start fails every case with
    /// the same message, which should be shown only once.
    /// </summary>
    private static List<Failure> Failures(Section section) =>
        [
            .. section
                .Measurements.Where(measurement => !measurement.IsOk)
                .Select(measurement => measurement.Result)
                .GroupBy(
                    result => (result.Subject, result.Status, result.Detail, result.StderrTail),
                    result => result.Case
                )
                .Select(cases => new Failure(
                    cases.Key.Subject,
                    ResultJson.NameOf(cases.Key.Status),
                    string.Join(", ", cases),
                    cases.Key.Detail,
                    cases.Key.StderrTail
                )),
        ];

    private sealed record Failure(string Subject, string Status, string Cases, string? Detail, string? Stderr);
}
