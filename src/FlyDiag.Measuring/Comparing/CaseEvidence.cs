using FlyDiag.Measuring.Sampling;
using FlyDiag.Results;
using FlyDiag.Results.Changes;
using FlyDiag.Results.Metrics;
using FlyDiag.Results.Model;

namespace FlyDiag.Measuring.Comparing;

/// <summary>The results of the launches so far for one case at two revisions.</summary>
internal sealed class CaseEvidence(string subject, string name)
{
    private readonly List<CasePair> timed = [];

    public string Name => name;

    /// <summary>The first launch in which either side failed, or null.</summary>
    public CasePair? Failure { get; private set; }

    /// <summary>The case's counts on both sides, or null if no counted metric is compared.</summary>
    public CountPair? Counts { get; set; }

    /// <summary>Whether the head does not support the case, and the base has no result for it either.</summary>
    public bool IsUnsupported => Failure is { Head.Status: CaseStatus.Unsupported, Base.Status: not CaseStatus.Ok };

    /// <summary>
    /// Whether a flag says that the work is done outside the subject's processes. One and the same process may then
    /// serve both sides.
    /// </summary>
    public bool IsOutsideWork =>
        timed.Any(pair => pair.Base.Flags.Concat(pair.Head.Flags).Any(flag => flag.Kind == Flag.OutsideWork));

    /// <summary>The launches that have times on both sides. The list is empty once the case has failed.</summary>
    public IReadOnlyList<CasePair> Timed => Failure is null ? timed : [];

    public bool WasMeasured => Timed.Count > 0;

    /// <summary>Whether the head sent empty replies to a request, and the base did not.</summary>
    public bool HasLostReplies =>
        SentEmptyReplies(pair => pair.Head, Counts?.Head) && !SentEmptyReplies(pair => pair.Base, Counts?.Base);

    public void Add(CasePair pair)
    {
        if (pair.HasFailed)
        {
            Failure ??= pair;
            return;
        }

        timed.Add(pair);
    }

    /// <summary>Returns the flags of both sides, one of each kind.</summary>
    public List<Flag> Flags() =>
        [.. FlagsOf(pair => pair.Head).Concat(FlagsOf(pair => pair.Base)).DistinctBy(flag => flag.Kind)];

    /// <summary>Returns a sentence that says which side has no time for a request, or null if both have one.</summary>
    public string? DescribeEmptyReplies(MetricDefinition request)
    {
        var (atBase, atHead) = (IsEmpty(pair => pair.Base), IsEmpty(pair => pair.Head));
        return (atBase, atHead) switch
        {
            (true, true) => "both sides sent only empty replies",
            (true, false) => "the base sent only empty replies, and the head answered",
            (false, true) => "the head sent only empty replies, and the base answered",
            _ => null,
        };

        bool IsEmpty(Func<CasePair, CaseResult> side) =>
            timed.Count > 0
            && timed.SelectMany(pair => side(pair).Samples).All(sample => sample.Reading(request.Column) is null);
    }

    /// <summary>
    /// Returns the remarks that a report shows beside one of this case's verdicts, or null if there are none.
    /// </summary>
    public string? RemarksOn(MetricVerdict verdict)
    {
        string?[] remarks =
        [
            verdict is { IsChange: true, Definition.HasPhases: true }
                ? PhaseShift.Describe(Breakdown(), verdict.Verdict)
                : null,
            timed.Count > 0 && timed.Count(pair => pair.Base.Unsettled || pair.Head.Unsettled) * 2 >= timed.Count
                ? "times were still falling"
                : null,
        ];
        return string.Join("; ", remarks.OfType<string>()) is { Length: > 0 } detail ? detail : null;
    }

    public List<PassPart> Breakdown() => PhaseShift.PartsOf(new CaseId(subject, name), Timed);

    /// <summary>Completes a failed verdict with which side failed, how it failed, and how the other side did.</summary>
    public MetricVerdict Explain(MetricVerdict failed)
    {
        if (Failure is not var (before, after, _))
        {
            return failed with { Detail = "it was not measured" };
        }

        var (side, failedResult, otherSide, otherResult) =
            after.Status != CaseStatus.Ok ? ("head", after, "base", before) : ("base", before, "head", after);
        var contrast = "";
        if (otherResult.Status != CaseStatus.Ok)
        {
            contrast = $" (the {otherSide} also failed: {ResultJson.NameOf(otherResult.Status)})";
        }
        else if (otherResult.SampleCount > 0 || otherResult.Counter is not null)
        {
            contrast = $" (the {otherSide} answered)";
        }

        var cause = string.IsNullOrEmpty(failedResult.Detail) ? "" : $": {failedResult.Detail}";
        return failed with
        {
            BaseStatus = before.Status,
            HeadStatus = after.Status,
            Detail = $"{side} {ResultJson.NameOf(failedResult.Status)}{cause}{contrast}",
            StderrTail = failedResult.StderrTail,
        };
    }

    /// <summary>
    /// Returns one result for each side with all of its samples, under the names "SUBJECT base" and "SUBJECT head".
    /// </summary>
    public IEnumerable<CaseResult> Sides()
    {
        return timed.Count == 0 ? [] : [Side("base", pair => pair.Base), Side("head", pair => pair.Head)];

        CaseResult Side(string label, Func<CasePair, CaseResult> side) =>
            side(timed[0]) with
            {
                Subject = $"{subject} {label}",
                Samples =
                [
                    .. timed.SelectMany(
                        (pair, launch) => side(pair).Samples.Select(sample => sample with { Launch = launch })
                    ),
                ],
            };
    }

    private bool SentEmptyReplies(Func<CasePair, CaseResult> side, IReadOnlyList<CountedCase>? counted) =>
        timed
            .SelectMany(pair => side(pair).Flags)
            .Concat((counted ?? []).SelectMany(launch => launch.Flags))
            .Any(flag => flag.Kind == Flag.EmptyReplies);

    /// <summary>
    /// Returns the flags of one side. The test for two modes is repeated on all launches together, because one launch
    /// may have too few samples to show them.
    /// </summary>
    private IEnumerable<Flag> FlagsOf(Func<CasePair, CaseResult> side)
    {
        var afterWarmup = timed.SelectMany(pair => side(pair).Samples).Where(sample => !sample.Warmup);
        return timed
            .SelectMany(pair => side(pair).Flags)
            .Append(SampleFlags.TwoModes([.. afterWarmup.Select(sample => sample.TotalMs)]))
            .OfType<Flag>();
    }
}
