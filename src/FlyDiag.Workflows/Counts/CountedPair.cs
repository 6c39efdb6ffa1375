using FlyDiag.Measuring;
using FlyDiag.Measuring.Comparing;
using FlyDiag.Results.Changes;
using FlyDiag.Results.Model;

namespace FlyDiag.Workflows.Counts;

/// <summary>Two revisions of one subject, and the cases on which their work is compared.</summary>
/// <param name="Cases">The cases to compare, smallest first.</param>
internal sealed record CountedPair(
    CountedSide Base,
    CountedSide Head,
    SubjectEvidence Evidence,
    IReadOnlyList<Case> Cases
)
{
    public IEnumerable<CountedSide> Sides => [Base, Head];

    /// <summary>Records the counts of the launches so far in the evidence of each case.</summary>
    /// <param name="unmet">The launches that were needed, but were not made before the budget ended.</param>
    public void Record(IReadOnlyCollection<LaunchNeed> unmet)
    {
        foreach (var measured in Cases)
        {
            var evidence = Evidence.Cases.First(candidate => candidate.Name == measured.Name);
            evidence.Counts = new CountPair(
                Base.LaunchesOf(measured.Name),
                Head.LaunchesOf(measured.Name),
                ObstacleOn(measured.Name)
            )
            {
                WasLaunched = Sides.All(side => side.Counter is not null) && WasReached(measured.Name),
                LacksLaunches = unmet.Any(need => need.Case == measured.Name && Sides.Contains(need.Side)),
            };

            // A subject that fails while it is counted fails the case only if the case is not timed too. If it is
            // timed, the timed launches decide whether the subject fails.
            if (
                !Evidence.Watches(evidence, counted: false)
                && WasReached(measured.Name)
                && Sides.Any(side => side.FailureOf(measured.Name)?.Status is not null)
            )
            {
                evidence.Add(new CasePair(Base.ResultOf(measured, null), Head.ResultOf(measured, null), TimeSpan.Zero));
            }
        }
    }

    /// <summary>Returns why the two sides' counts of a case cannot be compared, or null if they can.</summary>
    public string? ObstacleOn(string name) =>
        (Base.FailureOf(name), Head.FailureOf(name)) switch
        {
            (not null, { } head) => $"cannot be counted: {head.Failure}",
            (_, { } head) => $"cannot be counted at the head: {head.Failure}",
            ({ } before, _) => $"cannot be counted at the base: {before.Failure}",
            _ when Base.Counter!.Name != Head.Counter!.Name =>
                $"cannot be counted alike: the base has {Base.Counter.Name}, and the head {Head.Counter.Name}",
            _ when !WasReached(name) => "was not counted in the time that there was; raise --budget, or use --filter",
            _ => null,
        };

    /// <summary>Returns the verdicts on the counts so far, smallest case first.</summary>
    public List<MetricVerdict> VerdictsBy(Judge judge)
    {
        var byCase = judge
            .Of(Evidence)
            .Select(judged => judged.Verdict)
            .Where(verdict => verdict is { Definition.IsCounted: true, Verdict: not Verdict.Failed })
            .ToLookup(verdict => verdict.Case);
        return [.. Cases.SelectMany(measured => byCase[measured.Name])];
    }

    private bool WasReached(string name) => Sides.All(side => side.LaunchesOf(name).Count > 0);
}
