using System.Text.RegularExpressions;
using FlyDiag.Reporting.Changes;
using FlyDiag.Results.Changes;
using FlyDiag.Results.Storage;
using FlyDiag.Results.Trends;
using static FlyDiag.Reporting.Tests.HistoryPageTests;
using static FlyDiag.Reporting.Tests.Support.MadeUp;
using static FlyDiag.Reporting.Tests.Support.PairedHistory;
using static Microsoft.Playwright.Assertions;

namespace FlyDiag.Reporting.Tests;

/// <summary>Is anything worse now, since which commit, by how much, and why?</summary>
[Collection(nameof(Browser))]
public sealed class RegressionPageTests(Browser browser)
{
    [SkippableFact]
    public async Task A_culprit_between_two_nights_has_its_own_page_diff_and_line()
    {
        using var reports = new ReportsFolder(RunAt(0, 100), RunAt(4, 300));
        var shares = ChangeFinder
            .In(Between(1, 2, 3))
            .Select(change =>
                change with
                {
                    FoundIn = new(Hash(0), Hash(4)),
                    Grew = [new("Planted", 0, 200, "a.cs", 7)],
                }
            );
        reports.AddNight(Between(0, 4, 3), shares);
        reports.Update(4);

        await browser.VisitAsync(reports.Index, async page =>
        {
            var entry = page.Locator("#open .change");
            await Expect(entry)
                .ToContainTextAsync(
                    $"Slower since {Hash(2)[..8]}. Caused by {Hash(2)[..8]} Change number 2 (2025-01-05)"
                );
            await Expect(entry.GetByText("diff"))
                .ToHaveAttributeAsync("href", $"https://example.com/team/repo/commit/{Hash(2)}");
            foreach (var scale in new[] { "ratios", "values" })
            {
                await page.GetByLabel("Scale").SelectOptionAsync(scale);
                await Expect(page.Locator("#cards .mark.bad"))
                    .ToHaveTextAsync([$"+200% at {Hash(2)[..8]}", $"+200% at {Hash(2)[..8]}"]);
            }

            await HoverAsync(Cards(page).First, place: 0.5, commits: 2, click: true);

            await Expect(page.Locator("h1")).ToHaveTextAsync($"{Hash(2)[..8]} Change number 2");
            await Expect(page.Locator("section"))
                .ToContainTextAsync(new Regex($@"against {Hash(1)[..8]}[^$]*Planted \(a.cs:7\)"));
        });
        Assert.Matches(
            "(?i)#C31|#CC3311",
            File.ReadAllText(Assert.Single(Report.DrawSeries(reports.Store, _ => true)))
        );
    }

    [Fact]
    public void A_culprit_that_a_bisection_confirmed_is_not_called_unconfirmed_on_its_own_page()
    {
        using var reports = new ReportsFolder(RunAt(0, 100), RunAt(1, 100), RunAt(2, 280));
        var shares = ChangeFinder
            .In(Between(1, 2, 3))
            .Select(change => change with { FoundIn = new(Hash(0), Hash(2)) });
        reports.AddNight(Between(0, 2, 3), shares);
        reports.Update(2);

        var page = File.ReadAllText(Path.Combine(reports.Store.Root, "commits", Hash(2), "index.html"));

        Assert.Contains("200%), in pairs", page);
        Assert.DoesNotContain("is unconfirmed", page);
    }

    [Theory]
    [InlineData(false, nameof(ChangeState.PerhapsFixed), nameof(ChangeState.Fixed))]
    [InlineData(true, nameof(ChangeState.PerhapsFixed), nameof(ChangeState.PerhapsFixed))]
    [InlineData(false, nameof(ChangeState.Open), nameof(ChangeState.Open))]
    public void A_fixed_regression_leads_only_a_rise_that_gates_nothing_and_may_be_gone(
        bool isGated,
        string state,
        string leading
    )
    {
        var (regression, rise) = (ChangeFinder.In(Between(0, 1, 3))[0], ChangeFinder.In(Between(1, 2, 1.1))[0]);
        ChangeMark[] marks =
        [
            new(regression, regression.Lead, ChangeState.Fixed),
            new(rise, rise.Lead with { Gated = isGated }, Enum.Parse<ChangeState>(state)),
        ];

        var groups = ChangeGroup.Of(marks, _ => 0);

        Assert.Equal(leading, groups[0].Lead.State.ToString());
    }

    [SkippableFact]
    public async Task A_regression_is_open_until_it_is_undone_or_accepted()
    {
        double[] totals = [100, 200, 260, 200, 300, 290];
        using var reports = new ReportsFolder(totals.Select((total, commit) => RunAt(commit, total)));
        foreach (var commit in Enumerable.Range(1, 5))
        {
            reports.AddNight(Between(commit - 1, commit, totals[commit] / totals[commit - 1]), null, Hash(4));
        }

        reports.Update(5);

        await browser.VisitAsync(reports.Index, async page =>
        {
            await Expect(page.Locator("#open .change")).ToContainTextAsync([$"Slower since {Hash(1)[..8]}."]);
            await Expect(page.Locator("#closed .change"))
                .ToContainTextAsync([
                    $"Slower since {Hash(4)[..8]}, accepted",
                    $"Slower since {Hash(2)[..8]}, fixed in {Hash(3)[..8]}",
                ]);
            await Expect(Cards(page).First.Locator(".mark.bad")).ToHaveCountAsync(1);
        });
    }

    [SkippableTheory]
    [InlineData(new[] { 30.0, 300, 51 }, ", partly fixed in {2}.", "+70% remains")]
    [InlineData(new[] { 40.0, 80, 57, 40, 40 }, ", fixed in {3}. Nothing is known to be worse now.", "100 → 200 ms")]
    public async Task The_page_opens_with_the_state_that_the_newest_level_gives(
        double[] totals,
        string state,
        string note
    )
    {
        using var reports = new ReportsFolder(totals.Select((total, commit) => RunAt(commit, total)));
        foreach (var commit in Enumerable.Range(1, totals.Length - 1))
        {
            reports.AddNight(Between(commit - 1, commit, totals[commit] / totals[commit - 1]));
        }

        Report.Update(reports.Store, []);

        await browser.VisitAsync(reports.Index, async page =>
        {
            var names = Enumerable.Range(0, 5).Select(commit => (object)Hash(commit)[..8]).ToArray();
            await Expect(page.Locator("h1"))
                .ToHaveTextAsync(string.Format(null, "file-scoped: slower since {1}" + state, names));
            await Expect(page.Locator("#answer .change li").First).ToContainTextAsync(note);
            await Expect(page.Locator("#lead h3")).ToContainTextAsync("Total time on a.py/edit");
            await Expect(page.Locator("#lead .mark text")).ToHaveCountAsync(totals.Length == 3 ? 2 : 3);
            await Expect(page.Locator("#lead svg")).ToContainTextAsync($"at {names[1]}");
            await page.GetByLabel("Scale").SelectOptionAsync("ratios");
            await Expect(Cards(page).Last.Locator("b"))
                .ToHaveTextAsync(FormattableString.Invariant($"{totals[^1] / totals[0]:0.00}×"));
        });
    }

    [SkippableFact]
    public async Task A_regression_of_a_case_that_is_gone_is_not_measured_since_and_a_backfills_suspicion_is_shown()
    {
        using var reports = new ReportsFolder(RunAt(0, 100), RunAt(1, 200), RunAt(2, 100));
        reports.AddNight(Between(0, 1, 2));
        var renamed = Between(1, 2, 1.2, spread: 0.2);
        renamed = renamed with
        {
            Verdicts =
            [
                renamed.Verdicts[1] with
                {
                    Case = "b.py/edit",
                    Verdict = Verdict.Unclear,
                    Leans = Verdict.Slower,
                },
            ],
        };
        new CheckpointStore(reports.Store).Add(
            new Checkpoint
            {
                Started = renamed.Head.Date.Value,
                Commit = renamed.Head,
                Nightly = false,
                Changes = [],
                Comparisons = [renamed],
                Baselines = [new(Subject, "b.py/edit", Hash(1), "f")],
                Doubts = [new(ChangeFinder.In(renamed).Single(), "f", 1, [])],
            },
            rulings: []
        );
        Report.Update(reports.Store, []);

        await browser.VisitAsync(reports.Index, page =>
            Expect(page.Locator("#open .change b"))
                .ToHaveTextAsync([
                    $"Possibly slower since some point between {Hash(1)[..8]} and {Hash(2)[..8]}.",
                    $"Slower since {Hash(1)[..8]}, not measured since {Hash(1)[..8]}.",
                ])
        );
    }

    [SkippableFact]
    public async Task Each_culprit_has_one_box_and_a_mark_that_names_its_subject_and_another_branch_has_neither()
    {
        Run Both(int commit, double total) =>
            Run([Result(Subject, Case, 1, total), Result("other", Case, 1, 100)], Commit(commit));
        using var reports = new ReportsFolder(Both(0, 100), Both(5, 300), Both(6, 900));
        var shares = ChangeFinder.In(Between(1, 2, 1.5)).Concat(ChangeFinder.In(Between(3, 4, 2)));
        reports.AddNight(Between(0, 5, 3), shares.Select(change => change with { FoundIn = new(Hash(0), Hash(5)) }));
        reports.AddNight(Between(5, 6, 3));
        new ComparisonStore(reports.Store).Add(Between(5, 6, 3));
        OtherBranchesFile.Write(reports.Store, [Hash(6)]);
        Report.Update(reports.Store, []);

        await browser.VisitAsync(reports.Index, async page =>
        {
            await Expect(page.Locator("#open .change")).ToHaveCountAsync(2);
            await Expect(page.Locator("body")).Not.ToContainTextAsync(Hash(6)[..8]);
            var labels = page.Locator("#lead .mark text");
            await Expect(labels)
                .ToHaveTextAsync([$"{Subject} +100% at {Hash(4)[..8]}", $"{Subject} +50% at {Hash(2)[..8]}"]);
            var (right, left) = (await labels.First.BoundingBoxAsync(), await labels.Last.BoundingBoxAsync());
            Assert.True(left.Y != right.Y || left.X + left.Width < right.X);
        });
    }

    [Fact]
    public void A_later_comparison_from_before_a_regression_does_not_fix_it()
    {
        using var reports = new ReportsFolder(RunAt(0, 100), RunAt(1, 110), RunAt(2, 165));
        reports.AddNight(Between(0, 1, 1.1));
        new ComparisonStore(reports.Store).Add(Between(0, 2, 1.65));

        Assert.All(new Commits.Site(reports.Store).Changes.Marks, mark => Assert.Equal(ChangeState.Open, mark.State));
    }

    [SkippableTheory]
    [InlineData(1.35)]
    [InlineData(1)]
    public async Task A_comparison_across_a_step_in_the_runs_settles_it_everywhere(double ratio)
    {
        using var reports = new ReportsFolder(
            Enumerable.Range(0, 11).Select(commit => RunAt(commit, commit < 5 ? 100 : 173))
        );
        reports.Update(5);
        new ComparisonStore(reports.Store).Add(Between(0, 10, ratio));
        Report.Update(reports.Store, []);

        await browser.VisitAsync(reports.Index, async page =>
        {
            await Expect(page.Locator("h1"))
                .ToContainTextAsync(
                    ratio == 1
                        ? "No commit is known to have made anything slower"
                        : $"slower since some point between {Hash(0)[..8]} and {Hash(10)[..8]}"
                );
            await Expect(page.Locator("#unconfirmed")).ToBeHiddenAsync();
        });
    }

    [SkippableFact]
    public async Task A_comparison_alone_has_a_page_that_stands_on_its_own()
    {
        using var reports = new ReportsFolder();
        var same = Between(0, 1, 1);
        var memory = new MetricVerdict(Subject, null, "memory", Verdict.Slower)
        {
            Gated = true,
            Ratio = new(3, 2.9, 3.1),
            Base = 100 << 20,
            Head = 300 << 20,
            Threshold = 0.05,
        };
        var folder = new ComparisonStore(reports.Store).Add(
            same with
            {
                Verdicts = [.. same.Verdicts, memory],
                Machine = Laptop,
            }
        );

        Report.Refresh(reports.Store, all: false);

        await browser.VisitAsync(reports.Index, async page =>
        {
            await page.SetViewportSizeAsync(390, 2000);
            await page.Locator("#comparisons a").ClickAsync();
            await Expect(page.Locator(".verdicts td.bad").First).ToBeInViewportAsync(new() { Ratio = 1 });
            await Expect(page.Locator("h1")).ToHaveTextAsync("Higher: file-scoped: memory 100 → 300 MB (+200%)");
        });
        Assert.Contains("+200%, 100 → 300 MB", ReportsFolder.TextOf(Path.Combine(folder, "comparison.svg")));
        Assert.Matches(
            "total: the time from the change to the end[^$]*measured on Example CPU 9000",
            File.ReadAllText(Path.Combine(folder, "comparison.md"))
        );
    }

    [SkippableFact]
    public async Task A_long_history_is_paged_and_a_new_commit_leaves_the_older_pages_unread()
    {
        var bulk = new string('x', 300_000);
        Run Bulky(int commit) =>
            RunAt(commit, 100) is var run ? run with { Results = [run.Results[0] with { StderrTail = bulk }] } : null;
        using var reports = new ReportsFolder(Enumerable.Range(0, 65).Select(Bulky));
        reports.AddNight(Between(1, 2, 2));
        Report.Update(reports.Store, []);

        // Reading it whole would warn.
        var old = Directory.GetFiles(
            Path.Combine(reports.Store.Root, "runs", Hash(7)),
            "run.json",
            SearchOption.AllDirectories
        )[0];
        File.WriteAllText(old, File.ReadAllText(old).Replace("\"status\"", "\"broken\""));
        reports.Store.Save(Bulky(65));
        reports.Update(65);

        Assert.Empty(reports.Warnings);
        await browser.VisitAsync(reports.Index, async page =>
        {
            await Expect(page.Locator("#open .change")).ToContainTextAsync($"Slower since {Hash(2)[..8]}");
            await page.GetByText("Older commits").ClickAsync();
            await Expect(page.Locator("h1")).ToHaveTextAsync($"History up to {Hash(59)[..8]}");
            await page.GetByText("Older commits").ClickAsync();
            await Expect(Cards(page).First.Locator(".mark.bad")).ToHaveTextAsync($"+100% at {Hash(2)[..8]}");
        });
    }
}
