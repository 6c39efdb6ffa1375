using FlyDiag.Results.Changes;
using FlyDiag.Results.Model;
using FlyDiag.Results.Statistics;
using FlyDiag.Results.Trends;
using FlyDiag.Workflows.Baselines;
using FlyDiag.Workflows.NightRules;

namespace FlyDiag.Cli.Tests;

/// <summary>Each rule of a night on plain data. The baseline is "old", last night was "last", and tonight is "new".</summary>
public sealed class NightRuleTableTests
{
    [Theory]
    [InlineData("the same", 1.0, 0.02, "", "old")]
    [InlineData("unclear", 1.0, 0.2, "", "old")]
    [InlineData("slower", 1.3, 0.02, "", "new")]
    [InlineData("faster", 0.7, 0.02, "", "new")]
    [InlineData("suspected beside another case's gain", 1.1, 0.15, "gain", "old")]
    [InlineData("the same beside another case's gain", 1.0, 0.02, "gain", "new")]
    [InlineData("a tiny but certain rise beside another case's gain", 1.0018, 0.0001, "gain", "old")]
    [InlineData("a tiny uncertain rise beside another case's gain", 1.0018, 0.02, "gain", "new")]
    [InlineData("a likely rise beside a regression of its first time", 1.03, 0.01, "first", "new")]
    public void Where_the_baseline_moves(string story, double ratio, double margin, string beside, string expected)
    {
        MetricVerdict[] others = beside switch
        {
            "gain" => [Measured(0.5) with { Case = "b" }],
            "first" => [Measured(2) with { Metric = "first" }],
            _ => [],
        };
        var night = Tonight([Measured(ratio, margin), .. others]);

        var next = BaselineRule.Next(night.Watches[0], night, ChangeFinder.In(night.Comparisons[0]), _ => 0);

        Assert.True(expected == next.Commit, story);
    }

    [Theory]
    [InlineData(0.96, 1.04, true)]
    [InlineData(0.96, 0.99, false)]
    [InlineData(1.0, 1.04, false)]
    public void A_loss_is_sought_behind_a_small_gain(double lastNight, double tonight, bool isSuspected)
    {
        var night = Tonight(Measured(tonight, 0.01));
        var watch = night.Watches[0] with { LastCheck = Compared("last", Measured(lastNight, 0.01)) };

        Assert.Equal(isSuspected, HiddenLossRule.Suspects(watch, night));
    }

    [Theory]
    [InlineData(0.5, 0.5, 0.02, false)]
    [InlineData(0.5, 1.0, 0.02, true)]
    [InlineData(0.5, 1.0, 0.5, false)]
    [InlineData(1.1, 1.04, 0.03, false)]
    [InlineData(1.5, 1.1, 0.03, true)]
    public void A_second_look_contradicts_a_change_only_by_ruling_out_half(
        double first,
        double second,
        double margin,
        bool contradicts
    ) =>
        Assert.Equal(
            contradicts,
            SecondLookRule.Contradicts(Compared("new", Measured(second, margin)), ChangeOf(Measured(first)))
        );

    [Theory]
    [InlineData(1.1, 0.15, false, false)]
    [InlineData(1.6, 0.6, true, true)]
    [InlineData(1.1, 0.02, true, false)]
    [InlineData(1.0, 0.02, true, false)]
    public void An_older_suspicion_stays_unless_tonight_decides_or_exceeds_it(
        double tonight,
        double margin,
        bool isSettled,
        bool isNew
    )
    {
        var older = ChangeOf(Measured(1.1, 0.15)) with { After = "last" };
        var night = Tonight(Measured(tonight, margin));
        var changes = ChangeFinder.In(night.Comparisons[0]);

        Assert.Equal(isSettled, SuspicionRule.IsSettled(older, changes, night));
        Assert.Equal(isNew, changes.Exists(change => SuspicionRule.IsNew(change, changes, isSettled ? [] : [older])));
    }

    [Theory]
    [InlineData("x", "x", "last", "b", true)]
    [InlineData("x", "y", "last", "a", false)]
    [InlineData("x", "x", "new", "b", false)]
    [InlineData(null, null, "new", "a", true)]
    [InlineData(null, "x", "last", "a", false)]
    public void A_commit_fails_one_night(
        string? earlierCulprit,
        string? culprit,
        string reportedAt,
        string name,
        bool wasReported
    )
    {
        var earlier = ChangeOf(Measured(2)) with { Culprit = earlierCulprit, After = reportedAt };
        var change = ChangeOf(Measured(2) with { Case = name }) with { Culprit = culprit };

        Assert.Equal(wasReported, ReportedRule.WasReported(change, [earlier], "new"));
    }

    [Theory]
    [InlineData(true, "new", 3)]
    [InlineData(false, "new", 0)]
    [InlineData(true, "last", 0)]
    public void A_few_regressions_are_measured_again_when_their_level_falls(
        bool hasFallen,
        string measuredAt,
        int chosen
    )
    {
        var marks = "abcd".Select(before =>
            ChangeMark.Of(ChangeOf(Measured(2)) with { Before = $"{before}" }).Single() with
            {
                NeedsRecheck = hasFallen,
                MeasuredAt = measuredAt,
            }
        );

        Assert.Equal(chosen, RecheckRule.Choose(marks, "new", _ => 0).Count());
    }

    [Theory]
    [InlineData(10, 10, 0.02, "Open")]
    [InlineData(10, 20, 0.02, "Open")]
    [InlineData(10, 1.7, 0.02, "PartlyFixed")]
    [InlineData(10, 1.02, 0.02, "Fixed")]
    [InlineData(10, 0.5, 0.02, "Fixed")]
    [InlineData(10, 1.2, 0.3, "PerhapsFixed")]
    [InlineData(1.1, 1.08, 0.1, "Open")]
    [InlineData(1.1, 1.0, 0.1, "PerhapsFixed")]
    public void The_state_follows_from_the_level(double size, double remaining, double margin, string state) =>
        Assert.Equal(state, StateRule.Of(Measured(size), Measured(remaining, margin).Ratio).ToString());

    [Theory]
    [InlineData(1.5, 1 / 1.5, true)]
    [InlineData(3, 0.5, false)]
    [InlineData(1.2, 0.5, false)]
    [InlineData(1.5, 1, false)]
    public void A_revert_goes_back_by_as_much_as_the_step(double step, double later, bool reverts) =>
        Assert.Equal(reverts, BlameRule.Reverts(Measured(later), Measured(step)));

    private static MetricVerdict Measured(double ratio, double margin = 0.02)
    {
        var estimate = new Estimate(ratio, ratio / (1 + margin), ratio * (1 + margin));
        var verdict = estimate switch
        {
            { Low: > 1.05 } => Verdict.Slower,
            { High: < 1 / 1.05 } => Verdict.Faster,
            { High: <= 1.05, Low: >= 1 / 1.051 } => Verdict.Same,
            _ => Verdict.Unclear,
        };
        return new("s", "a", "total", verdict)
        {
            Gated = true,
            Ratio = estimate,
            Threshold = 0.05,
            Leans = verdict == Verdict.Unclear ? VerdictRule.LeanOf(estimate, 0.05, VerdictRule.SomeLean) : null,
        };
    }

    private static PairedComparison Compared(string head, params MetricVerdict[] verdicts) =>
        new(new() { Id = "old" }, new() { Id = head }, 0.05, verdicts);

    private static Change ChangeOf(MetricVerdict verdict) => ChangeFinder.In(Compared("new", verdict)).Single();

    private static CheckedCommit Tonight(params MetricVerdict[] verdicts) =>
        new(
            new Run
            {
                Id = "run",
                Started = default,
                Engine = Engines.Sampler,
                Commit = new() { Id = "new" },
                Machine = new("", "", 2, "", ""),
                Results =
                [
                    new()
                    {
                        Subject = "s",
                        Case = "a",
                        Fingerprint = "f",
                        Status = CaseStatus.Ok,
                    },
                ],
            },
            [new Watch(new(new("s", "a"), "total"), "f", new Baseline("s", "a", "old", "f"))],
            [Compared("new", verdicts)],
            new Dictionary<string, string>()
        );
}
