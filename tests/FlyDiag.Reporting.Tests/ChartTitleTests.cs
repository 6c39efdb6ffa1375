using FlyDiag.Reporting.Charts;
using FlyDiag.Reporting.Commits;
using FlyDiag.Reporting.Drawing;
using FlyDiag.Results.Metrics;
using static FlyDiag.Reporting.Tests.Support.MadeUp;

namespace FlyDiag.Reporting.Tests;

public sealed class ChartTitleTests
{
    private const string Small = "csharp/plain/100/open",
        Open = "csharp/plain/10000/open",
        Edit = "csharp/plain/10000/edit";

    private static readonly SubjectStyles Styles = new([]);

    private static readonly Section Known = Section.Of([
        Run([
            Result("per-element", Small, 10, 10),
            Result("file-scoped", Small, 10, 10),
            Result("per-element", Open, 760, 800),
            Result("file-scoped", Open, 40, 800),
            Result("per-element", Edit, 600, 700),
            Result("file-scoped", Edit, 3, 770),
        ]),
    ])[0];

    [Fact]
    public void First_by_size_gives_the_gain_at_the_largest_size() =>
        Assert.Equal(
            "First diagnostic at 10,000 lines (csharp/plain): "
                + "file-scoped is 19× sooner than per-element on open and 200× sooner on edit",
            TitleOf(SizeChart.Create(Known, Styles, MetricCatalog.Of("first")))
        );

    [Fact]
    public void Work_by_size_has_an_axis_in_millions()
    {
        static CaseResult Counted(string name, double work) =>
            Result("file-scoped", name, 1, 2) with
            {
                Metrics = new Dictionary<string, Estimate> { ["work"] = new(work, work, work) },
            };
        var section = Section.Of([Run([Counted(Small, 25e6), Counted(Open, 1900e6)])])[0];
        using var figure = SizeChart.Create(section, Styles, MetricCatalog.Of("work"));

        var svg = figure.Draw("").Svg;

        Assert.Contains("millions (log scale)", svg);
        Assert.Contains("1,000", svg);
        Assert.DoesNotContain("000,000", svg);
    }

    [Fact]
    public void Total_by_size_says_when_nothing_is_gained_or_time_is_lost() =>
        Assert.Equal(
            "Total time at 10,000 lines (csharp/plain): "
                + "file-scoped is within noise of per-element on open and 10% later on edit",
            TitleOf(SizeChart.Create(Known, Styles, MetricCatalog.Of("total")))
        );

    [Fact]
    public void Ratios_count_gains_and_losses() =>
        Assert.Equal(
            "file-scoped against per-element: the first diagnostic is at least 5% sooner in 2 of 3 cases; "
                + "the total time is at least 5% later in 1 of 3 cases",
            TitleOf(RatioChart.Create(Known, Styles, ofCounts: false))
        );

    [Fact]
    public void A_large_ratio_whose_interval_holds_one_is_not_claimed()
    {
        var noisy = Result("b", Open, 50, 50);
        noisy = noisy with
        {
            Samples =
            [
                .. noisy.Samples.Select(sample =>
                    sample.Round < 4 ? sample with { FirstMs = 300, TotalMs = 300 } : sample
                ),
            ],
        };
        var section = Section.Of([Run([Result("a", Small, 1, 1), Result("a", Open, 100, 100), noisy])])[0];

        Assert.EndsWith(
            "b is within noise of a on open",
            TitleOf(SizeChart.Create(section, Styles, MetricCatalog.Of("first")))
        );
        Assert.DoesNotContain("at least", TitleOf(RatioChart.Create(section, Styles, ofCounts: false)));
    }

    [Fact]
    public void The_timeline_gives_the_time_until_half_is_shown() =>
        Assert.Equal(
            "On csharp/plain/10000/open, "
                + "half of the diagnostics are on screen after 378 ms with file-scoped and 800 ms with per-element",
            TitleOf(TimelineChart.Create(Known, Styles))
        );

    [Fact]
    public void Phases_give_the_largest_share_and_the_walk() =>
        Assert.Equal(
            "On csharp/plain/10000/open, analysis takes 80% of per-element's pass and 80% of file-scoped's pass; "
                + "the element walk takes 4.0% of per-element's",
            TitleOf(PhaseChart.Create(Known))
        );

    [Fact]
    public void Cpu_times_come_from_a_case_that_both_subjects_finished()
    {
        var section = Section.Of([
            Run([
                Result("a", Small, 10, 10),
                Result("b", Small, 20, 20),
                Result("a", Open, 900, 900),
                Failed("b", Open),
            ]),
        ])[0];

        Assert.Equal(
            "Start-up is 1,100 to 1,400 ms; CPU time per sample is 11.0 to 22.0 ms; peak memory is 200 to 250 MB",
            TitleOf(SubjectsChart.Create(section, Styles))
        );
    }

    [Fact]
    public void Without_pairs_the_title_gives_times_and_no_ratio()
    {
        var section = Section.Of([
            Run([Result("a", Small, 1, 1), Result("a", Open, 760, 800), Result("b", Open, 40, 800)]) with
            {
                Engine = Engines.BenchmarkDotNet,
            },
        ])[0];

        Assert.Equal(
            "First diagnostic at 10,000 lines (csharp/plain): a takes 760 ms on open; b takes 40.0 ms on open",
            TitleOf(SizeChart.Create(section, Styles, MetricCatalog.Of("first")))
        );
        Assert.Null(RatioChart.Create(section, Styles, ofCounts: false));
    }

    [Fact]
    public void A_microbenchmark_is_given_in_its_own_units()
    {
        var section = Section.Of([
            Run([Result("Climb", "Depth: 4", 0, 0.000_008), Result("Climb", "Depth: 4096", 0, 0.0125)]),
        ])[0];

        Assert.Equal(
            "Total time in 2 cases runs from 8.00 ns to 12.5 µs (Climb on Depth: 4096)",
            TitleOf(TimesChart.Create(section, Styles))
        );
    }

    private static string TitleOf(ChartFigure figure)
    {
        using (figure)
        {
            return figure.Title;
        }
    }

    [Theory]
    [InlineData("Shop.Speed.", "Shop.Speed.Parsing.Read(Ratio: 1.5)", "Shop.Speed.Text.Writing.Write")]
    [InlineData("Shop.", "Shop.Parsing.Read", "Shop.Parsing.Skip")]
    [InlineData("", "Shop.Parsing.Read", "Mill.Parsing.Read")]
    [InlineData("", "a.b.c.d.py/edit", "a.b.c.d.py/open")]
    public void Rows_of_benchmarks_leave_out_their_shared_namespace(string shared, params string[] cases) =>
        Assert.Equal(shared, TimesChart.SharedNamespace(cases));
}
