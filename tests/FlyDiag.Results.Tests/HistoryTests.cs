using CsCheck;
using FlyDiag.Results.Model;
using FlyDiag.Results.Trends;

namespace FlyDiag.Results.Tests;

public sealed class HistoryTests
{
    [Fact]
    public void Order_follows_ancestry_whatever_the_dates_gaps_and_order_of_measuring() =>
        Gen.Shuffle(Enumerable.Range(0, 30).ToArray(), 12)
            .Select(Gen.Int[0, 99].Array[30])
            .Check(input =>
            {
                var (measured, days) = input;
                var commits = measured.Select(number =>
                    Runs.Commit(number) with
                    {
                        Date = Runs.Epoch.AddDays(days[number]),
                    }
                );
                Assert.Equal(measured.Order().Select(number => $"c{number}"), Order([.. commits]));
            });

    [Fact]
    public void No_commit_comes_before_its_parent_in_any_graph_with_or_without_depths() =>
        Gen.Select(Gen.Int[0, 99].Array[1, 2], Gen.Int[0, 99], Gen.Bool)
            .Array[1, 15]
            .Check(nodes =>
            {
                var commits = nodes
                    .Select(
                        (node, number) =>
                            Runs.Commit(number) with
                            {
                                Parents = number == 0 ? [] : [.. node.Item1.Select(parent => $"c{parent % number}")],
                                Date = Runs.Epoch.AddDays(node.Item2),
                                Depth = node.Item3 ? number + 1 : null,
                            }
                    )
                    .ToArray();

                var order = Order(commits);

                Assert.Equal(commits.Length, order.Count);
                Assert.All(commits, commit =>
                    Assert.All(commit.Parents, parent => Assert.True(order.IndexOf(parent) < order.IndexOf(commit.Id)))
                );
            });

    [Fact]
    public void Shallow_clones_fall_in_among_full_ones_by_date() =>
        Assert.Equal(
            ["c0", "c3", "c6", "c9"],
            Order(
                Runs.Commit(9) with
                {
                    Depth = null,
                },
                Runs.Commit(6),
                Runs.Commit(3) with
                {
                    Depth = null,
                },
                Runs.Commit(0)
            )
        );

    [Fact]
    public void A_shallow_commit_takes_its_place_from_a_measured_parent_not_its_date() =>
        Assert.Equal(
            ["c0", "c1", "c5"],
            Order(Runs.Commit(0), Runs.Commit(1) with { Depth = null, Date = Runs.Epoch.AddYears(1) }, Runs.Commit(5))
        );

    [Fact]
    public void Commits_that_were_squashed_away_keep_their_points_and_come_before_their_replacement()
    {
        var squashed = Runs.Commit(1) with { Id = "squashed", Date = Runs.Epoch.AddDays(9) };

        Assert.Equal(
            ["c0", "c1", "c2", "c3", "squashed"],
            Order(Runs.Commit(0), Runs.Commit(1), Runs.Commit(2), Runs.Commit(3), squashed)
        );
    }

    [Fact]
    public void Commits_that_name_each_other_as_parents_are_still_listed() =>
        Assert.Equal(
            ["c0", "c1", "c2"],
            Order(
                Runs.Commit(0) with
                {
                    Parents = ["c1"],
                },
                Runs.Commit(1),
                Runs.Commit(2) with
                {
                    Parents = ["c1", "c2"],
                }
            )
        );

    [Fact]
    public void Each_run_without_git_is_a_point_in_time_order()
    {
        Run[] runs =
        [
            Runs.Of(CommitInfo.None, Runs.Timed(3)),
            Runs.Of(CommitInfo.None, Runs.Timed(1)),
            Runs.Of(CommitInfo.None, Runs.Timed(2)),
        ];

        var history = RunHistory.From(runs.Reverse());

        Assert.Equal([3, 1, 2], Assert.Single(history.Series).Points.Select(point => point.Value.Median));
        Assert.Equal(runs.Select(run => run.Started), history.Commits.Select(commit => commit.Date.Value));
    }

    [Fact]
    public void The_latest_dirty_run_stands_in_until_there_is_a_clean_one()
    {
        var dirty = Runs.Commit(0) with { Dirty = true };

        var history = RunHistory.From([
            Runs.Of(dirty, Runs.Timed(50, "both"), Runs.Timed(60, "only dirty")),
            Runs.Of(Runs.Commit(0), Runs.Timed(10, "both")),
            Runs.Of(dirty, Runs.Timed(70, "both"), Runs.Timed(80, "only dirty")),
        ]);

        Assert.Equal(
            [(10, false), (80, true)],
            history
                .Series.Select(series => Assert.Single(series.Points))
                .Select(point => (point.Value.Median, point.Commit.Dirty))
        );
        Assert.False(Assert.Single(history.Commits).Dirty);
    }

    [Fact]
    public void Repeated_runs_give_their_median_and_the_latest_gives_the_status()
    {
        var runs = new[] { Runs.Timed(10), Runs.Failed(), Runs.Timed(40), Runs.Timed(12), Runs.Failed() }
            .Select(result => Runs.Of(Runs.Commit(0), result))
            .ToArray();

        Assert.Equal(new Estimate(12, 5, 80), RunHistory.From(runs[..4]).Series.Single().Points.Single().Value);
        Assert.Equal(CaseStatus.Timeout, RunHistory.From(runs).Series.Single().Points.Single().Status);
    }

    [Fact]
    public void Shards_give_the_same_series_as_one_run()
    {
        var (a, b) = (Runs.Timed(1, "a"), Runs.Timed(2, "b"));

        var sharded = RunHistory.From([
            Runs.Of(Runs.Commit(0), a) with
            {
                Shard = "1/2",
            },
            Runs.Of(Runs.Commit(0), b) with
            {
                Shard = "2/2",
            },
        ]);

        Assert.Equal(2, sharded.Series.Count);
        Assert.Equal(Runs.Json(RunHistory.From([Runs.Of(Runs.Commit(0), a, b)])), Runs.Json(sharded));
    }

    [Fact]
    public void Machines_engines_and_fingerprints_never_share_a_series()
    {
        var history = RunHistory.From([
            Runs.Of(Runs.Commit(0), Runs.Timed(1)),
            Runs.Of(Runs.Commit(1), Runs.Timed(1)) with
            {
                Machine = Runs.Machine with { Fingerprint = "m2" },
            },
            Runs.Of(Runs.Commit(2), Runs.Timed(1)) with
            {
                Engine = Engines.BenchmarkDotNet,
            },
            Runs.Of(Runs.Commit(3), Runs.Timed(1) with { Fingerprint = "f2" }),
        ]);

        Assert.Equal([1, 1, 1, 1], history.Series.Select(series => series.Points.Count));
        Assert.Equal(["m1", "m2"], history.Machines.Select(machine => machine.Fingerprint));
    }

    [Fact]
    public void A_failure_is_a_point_in_each_metric_that_the_case_has()
    {
        var firstOnly = Runs.Timed(1, "first only") with { FirstMs = new Estimate(1, 1, 1), TotalMs = null };

        var history = RunHistory.From([
            Runs.Of(Runs.Commit(0), firstOnly),
            Runs.Of(Runs.Commit(1), Runs.Failed("first only"), Runs.Failed("never timed")),
        ]);

        Assert.Equal(
            [("first only", "first"), ("never timed", "first"), ("never timed", "total")],
            history.Series.Select(series => (series.Key.Case, series.Key.Metric))
        );
        Assert.All(history.Series, series =>
            Assert.Equal(new SeriesPoint(history.Commits[1], CaseStatus.Timeout, null, "no reply"), series.Points[^1])
        );
    }

    private static List<string> Order(params CommitInfo[] commits) =>
        [
            .. History
                .From(commits.Select(commit => Runs.Of(commit, Runs.Timed(1))))
                .Series.Single()
                .Points.Select(point => point.Commit.Id),
        ];
}
