using FlyDiag.Measuring;
using FlyDiag.Measuring.Comparing;
using FlyDiag.Results.Changes;

namespace FlyDiag.Workflows.Counts;

/// <summary>Two revisions of one subject, and the cases on which their work is compared.</summary>
internal sealed record CountedPair(
    CountedSide Base,
    CountedSide Head,
    SubjectEvidence Evidence,
    IReadOnlyList<Case> Cases
)
{
    public IEnumerable<CountedSide> Sides => [Base, Head];

    /// <summary>Hands the launches so far to the evidence.</summary>
    public void Record()
    {
        foreach (var measured in Cases)
        {
            var evidence = Evidence.Cases.First(one => one.Name == measured.Name);
            evidence.Counts = new CountPair(
                Base.LaunchesOf(measured.Name),
                Head.LaunchesOf(measured.Name),
                ObstacleOn(measured.Name)
            );

            // Where the case is timed too, only that can show that the subject fails.
            if (
                !Evidence.Watches(evidence, counted: false)
                && Sides.Any(side => side.FailureOf(measured.Name)?.Status is not null)
            )
            {
                evidence.Add(new CasePair(Base.ResultOf(measured, null), Head.ResultOf(measured, null), TimeSpan.Zero));
            }
        }
    }

    /// <summary>Null where the two sides' counts compare.</summary>
    public string? ObstacleOn(string name) =>
        (Base.FailureOf(name), Head.FailureOf(name)) switch
        {
            (not null, { } head) => $"cannot be counted: {head.Failure}",
            (_, { } head) => $"cannot be counted at the head: {head.Failure}",
            ({ } before, _) => $"cannot be counted at the base: {before.Failure}",
            _ when Base.Counter!.Name != Head.Counter!.Name =>
                $"cannot be counted alike: the base has {Base.Counter.Name}, and the head {Head.Counter.Name}",
            _ => null,
        };

    public bool Has(Judge judge, Func<MetricVerdict, bool> isSought) =>
        judge
            .Of(Evidence)
            .Select(one => one.Verdict)
            .Any(verdict =>
                verdict.Definition.IsCounted
                && Cases.Any(measured => measured.Name == verdict.Case)
                && isSought(verdict)
            );
}
