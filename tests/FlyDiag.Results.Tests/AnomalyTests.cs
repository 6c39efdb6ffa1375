using CsCheck;
using FlyDiag.Results.Detection;
using FlyDiag.Results.Metrics;
using FlyDiag.Results.Model;
using FlyDiag.Results.Trends;

namespace FlyDiag.Results.Tests;

public sealed class AnomalyTests
{
    private static readonly Noisy Quiet = new(0.02, Outliers: 0);

    [Theory]
    [InlineData(0)]
    [InlineData(0.03)]
    public void A_large_step_in_a_short_history_is_found_wherever_it_is(double spread)
    {
        var random = new Random(1);
        var places =
            from length in Enumerable.Range(12, 9)
            from at in Enumerable.Range(2, length - 4)
            select (length, at);
        foreach (var (length, at) in places)
        {
            var step = Assert.Single(
                ChangePoints.In(new Noisy(spread, Outliers: 0).Series(random, length, index => index < at ? 1 : 2))
            );

            Assert.Equal(at, step.Index);
            Assert.InRange(step.Ratio, 1.8, 2.2);
        }
    }

    [Fact]
    public void A_step_names_the_commits_on_both_sides_and_passes_over_failures() =>
        Assert.Equal([(AnomalyKind.Step, "c3", "c5", 2, true)], Found(10, 10, 10, 10, null, 20, 20, 20));

    [Fact]
    public void Steps_are_found_in_every_metric_and_a_leak_from_zero_has_a_difference()
    {
        var before = new Dictionary<string, Estimate> { ["hover"] = new(5, 5, 5), ["leak"] = new(0, 0, 0) };
        var after = new Dictionary<string, Estimate> { ["hover"] = new(15, 15, 15), ["leak"] = new(3e5, 3e5, 3e5) };
        var runs = Enumerable
            .Range(0, 8)
            .Select(number =>
                Runs.Of(
                    Runs.Commit(number),
                    Runs.Timed(10) with
                    {
                        Metrics = number < 4 ? before : after,
                        PeakMemoryBytes = number < 4 ? 200 : 100,
                    }
                )
            );
        var history = RunHistory.From(runs, MetricCatalog.All);

        var found = Anomalies.InEveryMetric(history);

        Assert.Equal(
            [("memory", "c4", false), ("hover", "c4", true), ("leak", "c4", true)],
            found.Select(anomaly => (anomaly.Series.Metric, anomaly.After.Id, anomaly.IsRegression))
        );
        Assert.Equal(0.5, found[0].Ratio.Value, precision: 6);
        Assert.Equal(3, found[1].Ratio.Value, precision: 6);
        Assert.Null(found[2].Ratio);
        Assert.Equal(3e5, found[2].Difference.Value, precision: 3);
        Assert.Empty(Anomalies.In(history));
    }

    [Fact]
    public void A_list_of_findings_leaves_out_cpu_that_follows_the_total_and_names_memory_once()
    {
        static CaseResult Result(string name, double totalMs, double cpuMs, long memory) =>
            Runs.Timed(10) with
            {
                Case = name,
                TotalMs = new(totalMs, totalMs, totalMs),
                CpuMs = cpuMs,
                PeakMemoryBytes = memory,
            };
        CaseResult[] before = [Result("a", 20, 20, 100), Result("b", 20, 20, 100)];
        CaseResult[] after = [Result("a", 40, 40, 200), Result("b", 20, 40, 200)];
        var runs = Enumerable.Range(0, 8).Select(number => Runs.Of(Runs.Commit(number), number < 4 ? before : after));
        var found = Anomalies.InEveryMetric(RunHistory.From(runs, MetricCatalog.All));

        var listed = Anomalies.WithoutRepeats(found);

        Assert.Equal(5, found.Count);
        Assert.Equal(
            ["a memory", "a total", "b cpu"],
            listed.Select(anomaly => $"{anomaly.Series.Case} {anomaly.Series.Metric}").Order()
        );
    }

    [Theory]
    [InlineData(null, 1)]
    [InlineData(2, 0)]
    public void A_step_where_the_timing_method_changes_is_no_finding(int? method, int findings)
    {
        var runs = Enumerable
            .Range(0, 8)
            .Select(number =>
                Runs.Of(Runs.Commit(number), number < 4 ? Runs.Timed(10) : Runs.Timed(20) with { Method = method })
            );

        Assert.Equal(findings, Anomalies.In(RunHistory.From(runs)).Count);
    }

    [Fact]
    public void A_fall_is_not_a_regression() =>
        Assert.Equal([(AnomalyKind.Step, "c2", "c3", 0.5, false)], Found(20, 20, 20, 10, 10, 10));

    [Fact]
    public void The_newest_points_are_suspected_until_they_are_enough_for_a_step()
    {
        Assert.Empty(Found(10, 10, 12));
        Assert.Equal([(AnomalyKind.NewestFarOff, "c2", "c3", 1.2, true)], Found(10, 10, 10, 12));
        Assert.Equal([(AnomalyKind.NewestFarOff, "c2", "c3", 1.2, true)], Found(10, 10, 10, 12, 12));
        Assert.Equal([(AnomalyKind.Step, "c2", "c3", 1.2, true)], Found(10, 10, 10, 12, 12, 12));
    }

    [Fact]
    public void The_newest_point_is_judged_against_the_level_since_the_last_step() =>
        Assert.Equal(
            [(AnomalyKind.Step, "c5", "c6", 0.5, false), (AnomalyKind.NewestFarOff, "c9", "c10", 2, true)],
            Found(20, 20, 20, 20, 20, 20, 10, 10, 10, 10, 20)
        );

    [Fact]
    public void Outliers_and_changes_too_small_to_matter_are_no_finding()
    {
        Assert.Empty(Found(10, 10, 10, 10, 30, 30, 10, 10, 10, 10));
        Assert.Empty(Found(30, 10, 10, 10, 10, 10, 10));
        Assert.Empty(Found(10, 10, 10, 10, 10.1));
        Assert.Empty(Found([.. Enumerable.Repeat(10.0, 50), .. Enumerable.Repeat(10.1, 50)]));
        Assert.Empty(Found(0, 0, 0, 0, 0));
    }

    [Fact]
    public void A_series_that_ends_in_failures_has_stopped()
    {
        Assert.Equal([(AnomalyKind.Stopped, "c1", "c2", null, true)], Found(10, 10, null, null));
        Assert.Empty(Found(10, null, 10));
        Assert.Empty(Found(null, null));
    }

    [Fact]
    public void An_alert_ends_when_the_case_is_timed_with_other_settings() =>
        Assert.Empty(
            Anomalies.In(
                RunHistory.From([
                    .. Runs.Line(10, 10, 10, 20, null),
                    Runs.Of(Runs.Commit(5), Runs.Timed(50) with { Fingerprint = "f2" }),
                ])
            )
        );

    [Fact]
    public void A_short_rise_and_its_fall_are_both_found_in_a_long_history() =>
        Assert.Equal(
            [1200, 1206],
            ChangePoints
                .In(Quiet.Series(new Random(1), 2000, index => index is >= 1200 and < 1206 ? 1.5 : 1))
                .Select(step => step.Index)
        );

    [Fact]
    public void Each_stair_is_found() =>
        Assert.Equal(
            Enumerable.Range(1, 9).Select(stair => stair * 20),
            ChangePoints
                .In(Quiet.Series(new Random(1), 200, index => Math.Pow(1.2, index / 20)))
                .Select(step => step.Index)
        );

    [Fact]
    public void Any_positive_values_give_ordered_steps_inside_the_series() =>
        Gen.Select(Gen.OneOf(1e-30, 1, 1.01, 2, 1e30), Gen.Int[1, 12])
            .Array[0, 12]
            .Check(
                levels =>
                {
                    var times = levels.SelectMany(level => Enumerable.Repeat(level.Item1, level.Item2)).ToArray();
                    var steps = ChangePoints.In(times);
                    var changes = steps.Append(ChangePoints.NewestFarOff(times, steps)).OfType<ChangePoint>().ToList();

                    Assert.Equal(
                        changes.Select(change => change.Index).Distinct().Order(),
                        changes.Select(change => change.Index)
                    );
                    Assert.All(changes, change =>
                        Assert.True(change.Index > 0 && change.Index < times.Length && double.IsNormal(change.Ratio))
                    );
                },
                cases: 1000
            );

    private static List<(AnomalyKind, string, string, double?, bool)> Found(params double?[] times) =>
        [
            .. Anomalies
                .In(RunHistory.From(Runs.Line(times)))
                .Select(finding =>
                    (
                        finding.Kind,
                        finding.Before.Id,
                        finding.After.Id,
                        finding.Ratio is { } ratio ? Math.Round(ratio, 6) : (double?)null,
                        finding.IsRegression
                    )
                ),
        ];
}
