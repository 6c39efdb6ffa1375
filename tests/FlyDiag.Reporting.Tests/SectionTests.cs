using FlyDiag.Reporting.Commits;
using FlyDiag.Reporting.Drawing;
using FlyDiag.Results.Metrics;
using static FlyDiag.Reporting.Tests.Support.MadeUp;

namespace FlyDiag.Reporting.Tests;

public sealed class SectionTests
{
    private const string Open = "csharp/plain/1000/open",
        Edit = "csharp/plain/1000/edit";

    [Fact]
    public void Shards_add_up()
    {
        var (first, second) = (Run(Grid([Open], Pipelines)), Run(Grid([Edit], Pipelines), minute: 1));
        first = first with { Subjects = [first.Subjects[0] with { PeakMemoryBytes = 1L << 40 }] };

        var section = Assert.Single(Section.Of([first, second]));

        Assert.Equal([Open, Open, Edit, Edit], section.Measurements.Select(measurement => measurement.Case));
        Assert.Equal(1L << 40, section.Subjects.First().PeakMemoryBytes);
    }

    [Fact]
    public void A_rerun_replaces_a_result_even_with_a_failure()
    {
        var section = Assert.Single(Section.Of([Run([Result("a", Open, 1, 2)]), Run([Failed("a", Open)], minute: 1)]));

        Assert.Null(Assert.Single(section.Measurements).Value(MetricCatalog.Of("total")));
    }

    [Fact]
    public void Subjects_of_different_runs_are_never_paired()
    {
        var section = Assert.Single(
            Section.Of([Run([Result("a", Open, 1, 2)]), Run([Result("b", Open, 3, 4)], minute: 1)])
        );

        Assert.Equal(
            [null, null],
            section.Measurements.Select(measurement => measurement.Ratio(MetricCatalog.Of("total")))
        );
    }

    [Fact]
    public void A_ratio_keeps_the_baseline_of_its_own_run()
    {
        var section = Assert.Single(
            Section.Of([
                Run([Result("a", Open, 10, 10), Result("b", Open, 5, 5)]),
                Run([Result("a", Open, 50, 50)], minute: 1),
            ])
        );

        Assert.Equal(
            0.5,
            section
                .Measurements.Single(measurement => measurement.Subject == "b")
                .Ratio(MetricCatalog.Of("total"))
                .Median
        );
    }

    [Fact]
    public void Machines_engines_and_dirty_trees_stay_apart_and_the_newest_sampler_run_leads()
    {
        var results = Grid([Open], Pipelines);
        Run[] runs =
        [
            Run(results, minute: 3),
            Run(results, minute: 2) with
            {
                Machine = Server,
            },
            Run(results, Commit() with { Dirty = true }, minute: 1),
            Run(results, minute: 9) with
            {
                Engine = Engines.BenchmarkDotNet,
            },
        ];

        var sections = Section.Of(runs.Reverse());

        Assert.Equal(runs, sections.Select(section => Assert.Single(section.Runs)));
        Assert.Equal("", sections[0].FilePrefix);
        Assert.Distinct(sections.Select(section => section.FilePrefix));
    }

    [Fact]
    public void A_subject_keeps_its_colour_when_others_are_added()
    {
        var old = Run([Result("pyright", Open, 1, 1)]);
        var later = new SubjectStyles([
            Run(Grid([Open], ["a", "b", "c", "d", .. Pipelines, "pyright"]), minute: 1),
            old,
        ]);

        Assert.Equal(new SubjectStyles([old]).Of("pyright"), later.Of("pyright"));
        Assert.Distinct(
            new[] { "a", "b", "c", "d", "pyright" }.Concat(Pipelines).Select(subject => later.Of(subject).Color)
        );
    }
}
