using FlyDiag.Results.Model;
using FlyDiag.Results.Statistics;

namespace FlyDiag.Measuring.Comparing;

/// <summary>What the launches so far have shown of one subject at two revisions.</summary>
internal sealed class SubjectEvidence(string subject, IEnumerable<string> cases, IPairSource source)
{
    private readonly List<PairedLaunch> launches = [];

    public string Subject => subject;

    public IPairSource Source => source;

    public IReadOnlyList<CaseEvidence> Cases { get; } = [.. cases.Select(name => new CaseEvidence(subject, name))];

    public IReadOnlyList<PairedLaunch> Launches => launches;

    public void Add(PairedLaunch launch)
    {
        foreach (var pair in launch.Cases)
        {
            Cases.First(evidence => evidence.Name == pair.Head.Case).Add(pair);
        }

        launches.Add(launch);
        foreach (var metric in Enum.GetValues<Metric>())
        {
            var between = LaunchVariance.Shared(Cases.Select(one => one.UntrimmedRatiosOf(metric)));
            foreach (var one in Cases)
            {
                one.Trim(metric, between);
            }
        }
    }

    /// <summary>Each case's verdicts and ratios, without the times.</summary>
    public List<(CaseEvidence Case, ComparisonResult[] Results)> Judge(VerdictRule rule)
    {
        var metrics = Enum.GetValues<Metric>()
            .Select(metric => (Metric: metric, Between: BetweenLaunches(metric)))
            .ToArray();
        return
        [
            .. Cases.Select(one =>
                (one, Array.ConvertAll(metrics, each => one.Judge(each.Metric, rule, each.Between)))
            ),
        ];
    }

    public IEnumerable<ComparisonResult> Describe(VerdictRule rule) =>
        Judge(rule).Where(one => !one.Case.IsUnsupported).SelectMany(one => one.Results.Select(one.Case.Describe));

    /// <summary>With a failed case among them, the cases together can be shown slower, but nothing else.</summary>
    public OverallResult Overall(Metric metric, VerdictRule rule)
    {
        var between = BetweenLaunches(metric);
        var ratios = Cases
            .Where(one => one.Timed.Count > 0)
            .Select(one => LogRatio.Of(one.RatiosOf(metric), between))
            .ToList();
        if (ratios.Count == 0)
        {
            return new OverallResult(subject, metric, Verdict.Failed);
        }

        var (verdict, ratio) = rule.Decide(LogRatio.MeanOf(ratios));
        verdict = verdict == Verdict.Same && Cases.Any(one => one.IsOutsideWork) ? Verdict.Unclear : verdict;
        return new OverallResult(
            subject,
            metric,
            ratios.Count == Cases.Count(one => !one.IsUnsupported) || verdict == Verdict.Slower
                ? verdict
                : Verdict.Failed
        )
        {
            Ratio = ratio,
            Cases = ratios.Count,
            LeansSlower = rule.LeansSlower(verdict, ratio),
        };
    }

    public static Comparison Compare(
        CommitInfo before,
        CommitInfo after,
        IReadOnlyList<SubjectEvidence> subjects,
        VerdictRules rules,
        IReadOnlyCollection<Resource> gates
    )
    {
        var cases = subjects.SelectMany(one => one.Cases).ToList();
        var metrics = Enum.GetValues<Metric>();
        var results = subjects.SelectMany(one => one.Describe(rules.Single));
        return new Comparison(before, after, rules.Single.Threshold, [.. results])
        {
            Overall = [.. subjects.SelectMany(_ => metrics, (one, metric) => one.Overall(metric, rules.Overall))],
            Resources =
            [
                .. from one in subjects
                from resource in Enum.GetValues<Resource>()
                select ResourceVerdicts.Judge(one, resource, rules.Single) with
                {
                    Gated = gates.Contains(resource),
                },
            ],
            Sides = [.. cases.SelectMany(evidence => evidence.Sides())],
        };
    }

    private VariancePart BetweenLaunches(Metric metric) =>
        LaunchVariance.Shared(Cases.Select(one => one.RatiosOf(metric)));
}
