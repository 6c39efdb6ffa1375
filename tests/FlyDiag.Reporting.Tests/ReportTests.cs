using System.Globalization;
using FlyDiag.Input;
using static FlyDiag.Reporting.Tests.Support.MadeUp;

namespace FlyDiag.Reporting.Tests;

public sealed class ReportTests
{
    private static readonly string[] OneCase = ["csharp/plain/1000/edit"];

    [Fact]
    public void A_run_of_both_pipelines_gets_its_charts_under_plain_names()
    {
        using var reports = new ReportsFolder(Run(Grid(QuickCases, Pipelines))).Update();

        Assert.Equal(["first-by-size", "phases", "ratios", "subjects", "timeline", "total-by-size"], reports.Charts());
        Assert.All(reports.Charts(), chart => Assert.True(File.Exists(reports.FileOf($"{chart}.png"))));
        Assert.Superset(
            new HashSet<string> { "per-element", "file-scoped", "10,000", "ms (log scale)" },
            ReportsFolder.TextOf(reports.FileOf("first-by-size.svg")).ToHashSet()
        );
        Assert.Superset(QuickCases.ToHashSet(), ReportsFolder.TextOf(reports.FileOf("ratios.svg")).ToHashSet());
    }

    [Fact]
    public void The_panels_of_a_full_run_keep_their_whole_names()
    {
        var largest = FullCases.Where(name => name.Contains("/50000/")).ToHashSet();
        using var reports = new ReportsFolder(Run(Grid(largest, ["a"]))).Update();

        Assert.Superset(largest, ReportsFolder.TextOf(reports.FileOf("timeline.svg")).ToHashSet());
    }

    [Fact]
    public void Charts_that_lost_their_data_are_removed()
    {
        using var reports = new ReportsFolder(Run(Grid(OneCase, ["a"]))).Update();
        Assert.NotEmpty(reports.Charts());

        reports.Store.Save(Run([Failed("a", OneCase[0])], minute: 1));
        reports.Update();

        Assert.Equal(
            ["drawn-from.txt", "index.html", "opening-from.txt"],
            Directory.GetFiles(reports.FileOf("")).Select(Path.GetFileName).Order()
        );
    }

    [Fact]
    public void Refresh_redraws_only_what_is_missing_or_stale()
    {
        using var reports = new ReportsFolder(
            Enumerable.Range(0, 3).Select(number => Run(Grid(OneCase, ["a"]), Commit(number)))
        );
        Assert.Equal(new Redrawn(3, 3), Report.Refresh(reports.Store, all: false));
        Assert.Equal(new Redrawn(0, 0), Report.Refresh(reports.Store, all: false));

        reports.Store.Save(Run(Grid(OneCase, ["copied-in"]), Commit(1), minute: -5));
        File.Delete(reports.FileOf("timeline.png", commit: 2));

        Assert.Equal(new Redrawn(2, 2), Report.Refresh(reports.Store, all: false));
        Assert.Contains("copied-in", File.ReadAllText(reports.Page(1)));
        Assert.True(File.Exists(reports.FileOf("timeline.png", commit: 2)));
        Assert.Equal(new Redrawn(3, 3), Report.Refresh(reports.Store, all: true));
    }

    [Fact]
    public void Older_commits_of_a_long_history_get_a_page_that_says_how_to_draw_its_charts()
    {
        var bare = Result("a", "benchmark", 1, 1) with { Timeline = [], Attribution = null };
        using var reports = new ReportsFolder(
            Enumerable.Range(0, Report.ChartedCommits + 1).Select(number => Run([bare], Commit(number)))
        );

        Assert.Equal(
            new Redrawn(Report.ChartedCommits + 1, Report.ChartedCommits),
            Report.Refresh(reports.Store, all: false)
        );

        Assert.Empty(reports.Charts(0));
        Assert.Equal(["changes", "times"], reports.Charts(1));
        Assert.Contains($"flydiag report {Hash(0)[..8]}", File.ReadAllText(reports.Page(0)));
        Assert.Equal(0, Report.Refresh(reports.Store, all: false).Pages);
    }

    [Fact]
    public async Task Reports_at_once_leave_every_run_on_the_pages()
    {
        using var reports = new ReportsFolder();
        string[] subjects = ["alpha", "beta", "gamma", "delta"];

        await Task.WhenAll(
            subjects.Select(subject =>
                Task.Factory.StartNew(
                    () =>
                    {
                        reports.Store.Save(Run(Grid(OneCase, [subject])));
                        reports.Update();
                    },
                    TaskCreationOptions.LongRunning
                )
            )
        );

        Assert.Superset(subjects.ToHashSet(), ReportsFolder.TextOf(reports.FileOf("times.svg")).ToHashSet());
        Assert.All(subjects, subject => Assert.Contains($">{subject}</th>", File.ReadAllText(reports.Index)));
        Assert.Equal(0, Report.Refresh(reports.Store, all: false).Pages);
        Assert.Empty(Directory.GetFiles(reports.Store.Root, ".*", SearchOption.AllDirectories));
    }

    [Fact]
    public void A_damaged_run_is_named_and_the_rest_are_drawn()
    {
        using var reports = new ReportsFolder(Run(Grid(OneCase, ["a"])));
        var damaged = Path.Combine(reports.Store.Save(Run(Grid(OneCase, ["a"]), Commit(1))), "run.json");
        File.WriteAllText(damaged, "{");

        Assert.Equal(1, Report.Refresh(reports.Store, all: false).Pages);

        Assert.Contains(damaged, Assert.Single(reports.Warnings));
        Assert.DoesNotContain(Hash(1), File.ReadAllText(reports.Index));
    }

    [Fact]
    public void Any_locale_gives_the_same_files()
    {
        using var reports = new ReportsFolder(Run(Grid(["csharp/plain/50000/edit"], Pipelines)));
        List<string> Draw(CultureInfo culture)
        {
            CultureInfo.CurrentCulture = culture;
            reports.Update();
            return
            [
                File.ReadAllText(reports.Index),
                .. Directory.GetFiles(reports.FileOf("")).Order(StringComparer.Ordinal).Select(File.ReadAllText),
            ];
        }

        var odd = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        (
            odd.NumberFormat.NumberDecimalSeparator,
            odd.NumberFormat.NumberGroupSeparator,
            odd.DateTimeFormat.TimeSeparator
        ) = (",", ".", "h");
        var before = CultureInfo.CurrentCulture;
        try
        {
            Assert.Equal(Draw(CultureInfo.InvariantCulture), Draw(odd));
        }
        finally
        {
            CultureInfo.CurrentCulture = before;
        }
    }

    [Theory]
    [InlineData("..")]
    [InlineData("../outside")]
    [InlineData("/outside")]
    [InlineData("")]
    public void A_commit_id_cannot_lead_out_of_the_folder(string id)
    {
        using var reports = new ReportsFolder();

        Assert.Throws<InputException>(() => Report.Update(reports.Store, [id]));
        Assert.Empty(Directory.GetFileSystemEntries(reports.Scratch.Root));
    }
}
