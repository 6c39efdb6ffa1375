using FlyDiag.Results.Model;

namespace FlyDiag.Measuring.Comparing;

/// <summary>Spends a budget launch by launch: on what is undecided, and most on what looks slower.</summary>
internal sealed class ComparisonScheduler(ComparisonOptions options, VerdictRules rules)
{
    /// <summary>Fewer launches give no verdict, so these are made whatever they cost.</summary>
    public const int LeastLaunches = 2;

    /// <summary>Two launches agree by chance too often for a case to be left alone after them.</summary>
    private const int SettlingLaunches = 3;

    /// <summary>
    /// A case claims time by the slowdown that its pairs have not ruled out, in thresholds, up to this many.
    /// </summary>
    private const double MostWeight = 9;

    /// <summary>A suspect gets most of a launch, until its subject has a case that is slower.</summary>
    private const double SuspectWeight = 20;

    /// <summary>A slow case's first few pairs give too wide an interval to tell by that.</summary>
    private const double SuspectRatio = 1.2;

    /// <summary>An open case with little left to rule out is also the nearest to a verdict.</summary>
    private const double LeastOpenWeight = 2;

    /// <summary>For a decided case that only shows how much launches differ.</summary>
    private const double LeastWeight = 0.25;

    public async Task RunAsync(IReadOnlyList<SubjectEvidence> subjects, CancellationToken cancellation)
    {
        var planner = new LaunchPlanner(options, subjects.Count);
        var needs = subjects.ToDictionary(subject => subject, NeedsOf);
        var left = options.Budget;
        while (Next() is var (subject, plan))
        {
            var launch = await subject.Source.LaunchAsync(plan, cancellation);
            subject.Add(launch);
            left -= launch.Elapsed;
            needs[subject] = NeedsOf(subject);
        }

        (SubjectEvidence, LaunchPlan)? Next()
        {
            var isAnswered = options.UntilSlower && subjects.Any(IsSlower);
            var waiting = subjects.Where(one => needs[one].Count > 0 && (!isAnswered || IsOwedLaunch(one)));
            // One subject's launches prove more than half as many of two, and one proof fails the comparison.
            var proving = subjects.Any(IsSlower) ? null : subjects.Where(LeansThroughout).MaxBy(LeastOverallRatio);
            var inTurn = waiting
                .OrderByDescending(IsOwedLaunch)
                .ThenByDescending(one => one == proving)
                .ThenBy(TimePerWeight);
            foreach (var one in inTurn)
            {
                if (planner.Plan(one, needs[one], IsOwedLaunch(one) ? null : left, one == proving) is { } plan)
                {
                    return (one, plan);
                }
            }

            return null;
        }

        // By the root, or a subject with one noisy case would leave the others too few launches for any verdict.
        double TimePerWeight(SubjectEvidence one) =>
            one.Launches.Sum(launch => launch.Elapsed.TotalSeconds)
            / Math.Sqrt(needs[one].Max(need => need.IsSuspect ? SuspectWeight : need.Weight));

        bool IsOwedLaunch(SubjectEvidence one) => needs[one].Any(need => need.Case.Timed.Count < LeastLaunches);
    }

    private bool IsSlower(SubjectEvidence subject) =>
        subject.Judge(rules.Single).SelectMany(one => one.Results).Any(result => result.Verdict == Verdict.Slower);

    /// <summary>Most cases look slower, so the verdict on them all lacks launches, and not pairs.</summary>
    private bool LeansThroughout(SubjectEvidence subject)
    {
        var results = subject.Judge(rules.Single).SelectMany(one => one.Results).ToList();
        return subject.Cases.Count > 2
            && OverallOf(subject)
                .Any(overall =>
                    overall.LeansSlower
                    && results.Count(one => one.Metric == overall.Metric && one.LeansSlower) * 2 > subject.Cases.Count
                );
    }

    private double? LeastOverallRatio(SubjectEvidence subject) => OverallOf(subject).Max(overall => overall.Ratio?.Low);

    private List<ComparisonResult> OverallOf(SubjectEvidence subject) =>
        [.. Enum.GetValues<Metric>().Select(metric => subject.Overall(metric, rules.Overall).AsRow())];

    private List<CaseNeed> NeedsOf(SubjectEvidence subject)
    {
        var overall = OverallOf(subject);
        var isGateOpen = options.Gates.Any(gate =>
            ResourceVerdicts.Judge(subject, gate, rules.Single).Verdict == Verdict.Unclear
        );
        var cases = subject.Judge(rules.Single).FindAll(one => one.Case.Failure is null);
        var results = cases.SelectMany(one => one.Results).ToList();

        // Once a case is slower, the subject has regressed, whatever its cases come to together.
        var hasRegressed = results.Any(result => result.Verdict == Verdict.Slower);
        var isOverallOpen = !hasRegressed && overall.Any(result => result.LeansSlower);
        var isOverallSuspect = isOverallOpen && overall.Any(IsSuspect);
        var needsAll = isOverallOpen || isGateOpen || results.Any(IsSuspect);
        return
        [
            .. from one in cases
            let isOpen = one.Case.Timed.Count == 0 || one.Results.Any(IsOpen)
            where isOpen || needsAll
            let isSuspect = one.Results.Any(IsSuspect)
            let weight = isSuspect && !hasRegressed ? SuspectWeight : WeightOf(one.Case)
            select new CaseNeed(one.Case, isOpen ? weight : LeastWeight, isOverallSuspect || isSuspect),
        ];
    }

    /// <summary>It is probably slower, and what is missing for a verdict is mostly launches.</summary>
    private static bool IsSuspect(ComparisonResult result) =>
        result is { LeansSlower: true, Ratio: { Low: > 1 } or { Median: > SuspectRatio } };

    private double WeightOf(CaseEvidence evidence) =>
        Math.Clamp(evidence.HighByPairs / Math.Log(1 + options.Threshold), LeastOpenWeight, MostWeight);

    private bool IsOpen(ComparisonResult result)
    {
        var looksChanged =
            result.Ratio is { } ratio && Math.Abs(Math.Log(ratio.Median)) > Math.Log(1 + options.Threshold);
        return (result.Verdict == Verdict.Unclear || result.Launches < SettlingLaunches)
            && (looksChanged || !options.ChangesOnly);
    }
}

/// <param name="Weight">Its claim on a launch's time.</param>
internal sealed record CaseNeed(CaseEvidence Case, double Weight, bool IsSuspect);
