using FlyDiag.Results.Model;

namespace FlyDiag.Measuring.Comparing;

/// <summary>What a subject lacks for its verdicts, judged once after each of its launches.</summary>
internal sealed class SubjectNeeds
{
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

    private readonly ComparisonOptions options;

    public SubjectNeeds(SubjectEvidence subject, ComparisonOptions options, VerdictRules rules)
    {
        this.options = options;
        var judged = subject.Judge(rules.Single);
        var results = judged.SelectMany(one => one.Results).ToList();
        var overall = Enum.GetValues<Metric>()
            .Select(metric => subject.Overall(metric, rules.Overall).AsRow())
            .ToList();
        var isGateOpen = options.Gates.Any(gate =>
            ResourceVerdicts.Judge(subject, gate, rules.Single).Verdict == Verdict.Unclear
        );

        IsSlower = results.Exists(result => result.Verdict == Verdict.Slower);
        LeansThroughout = judged.Count > 2 && overall.Exists(all => all.LeansSlower && MostLeanSlower(all.Metric));
        LeastOverallRatio = overall.Max(all => all.Ratio?.Low);

        // Once a case is slower, the subject has regressed, whatever its cases come to together.
        var isOverallOpen = !IsSlower && overall.Exists(all => all.LeansSlower);
        var isOverallSuspect = isOverallOpen && overall.Exists(IsSuspect);
        var needsAll = isOverallOpen || isGateOpen || results.Exists(IsSuspect);
        Cases =
        [
            .. from one in judged
            where one.Case.Failure is null
            let isOpen = one.Case.Timed.Count == 0 || one.Results.Any(IsOpen)
            where isOpen || needsAll
            let isSuspect = one.Results.Any(IsSuspect)
            let weight = isSuspect && !IsSlower ? SuspectWeight : WeightOf(one.Case)
            select new CaseNeed(one.Case, isOpen ? weight : LeastWeight, isOverallSuspect || isSuspect),
        ];

        bool MostLeanSlower(Metric metric) =>
            results.Count(one => one.Metric == metric && one.LeansSlower) * 2 > judged.Count;
    }

    public List<CaseNeed> Cases { get; }

    public bool IsSlower { get; }

    /// <summary>Most cases look slower, so the verdict on them all lacks launches, and not pairs.</summary>
    public bool LeansThroughout { get; }

    public double? LeastOverallRatio { get; }

    /// <summary>The subject's claim on the budget.</summary>
    public double Weight => Cases.Max(need => need.IsSuspect ? SuspectWeight : need.Weight);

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
