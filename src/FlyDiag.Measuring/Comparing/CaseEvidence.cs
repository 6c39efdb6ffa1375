using FlyDiag.Measuring.Sampling;
using FlyDiag.Results;
using FlyDiag.Results.Changes;
using FlyDiag.Results.Metrics;
using FlyDiag.Results.Model;

namespace FlyDiag.Measuring.Comparing;

/// <summary>How the launches so far have gone for one case at two revisions.</summary>
internal sealed class CaseEvidence(string subject, string name)
{
    private readonly List<CasePair> timed = [];

    public string Name => name;

    public CasePair? Failure { get; private set; }

    /// <summary>Null where no counted metric is watched.</summary>
    public CountPair? Counts { get; set; }

    /// <summary>The subject cannot take part, and could not before either.</summary>
    public bool IsUnsupported => Failure is { Head.Status: CaseStatus.Unsupported, Base.Status: not CaseStatus.Ok };

    /// <summary>Both sides may be one and the same process.</summary>
    public bool IsOutsideWork =>
        timed.Any(pair => pair.Base.Flags.Concat(pair.Head.Flags).Any(flag => flag.Kind == Flag.OutsideWork));

    /// <summary>The launches with times on both sides, unless the case has failed since.</summary>
    public IReadOnlyList<CasePair> Timed => Failure is null ? timed : [];

    public bool WasMeasured => Timed.Count > 0;

    /// <summary>The head sent empty replies to a request, and the base did not.</summary>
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

    /// <summary>Of either side.</summary>
    public List<Flag> Flags() =>
        [.. FlagsOf(pair => pair.Head).Concat(FlagsOf(pair => pair.Base)).DistinctBy(flag => flag.Kind)];

    /// <summary>Says which side has no time for a request, or gives null if both have one.</summary>
    public string? OfEmptyReplies(MetricDefinition request)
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

    /// <summary>What a report says beside one of this case's verdicts.</summary>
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

    /// <summary>Says which side failed and how, and how the other did.</summary>
    public MetricVerdict Explain(MetricVerdict failed)
    {
        if (Failure is not var (before, after, _))
        {
            return failed with { Detail = "it was not measured" };
        }

        var (side, cause, otherSide, other) =
            after.Status != CaseStatus.Ok ? ("head", after, "base", before) : ("base", before, "head", after);
        var contrast =
            other.Status != CaseStatus.Ok ? $" (the {otherSide} too is {ResultJson.NameOf(other.Status)})"
            : other.SampleCount > 0 || other.Counter is not null ? $" (the {otherSide} answered)"
            : "";
        return failed with
        {
            BaseStatus = before.Status,
            HeadStatus = after.Status,
            Detail = $"{side} {ResultJson.NameOf(cause.Status)}: {cause.Detail}{contrast}",
            StderrTail = cause.StderrTail,
        };
    }

    /// <summary>Every sample of each side, under the names "SUBJECT base" and "SUBJECT head".</summary>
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

    /// <summary>One launch may have too few samples to show two modes.</summary>
    private IEnumerable<Flag> FlagsOf(Func<CasePair, CaseResult> side)
    {
        var counted = timed.SelectMany(pair => side(pair).Samples).Where(sample => !sample.Warmup);
        return timed
            .SelectMany(pair => side(pair).Flags)
            .Append(SampleFlags.TwoModes([.. counted.Select(sample => sample.TotalMs)]))
            .OfType<Flag>();
    }
}
