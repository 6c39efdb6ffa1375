using FlyDiag.Measuring.Requests;
using FlyDiag.Measuring.Scenarios;
using FlyDiag.Results;
using FlyDiag.Results.Metrics;
using FlyDiag.Results.Model;

namespace FlyDiag.Measuring;

/// <summary>A document and what is done to it.</summary>
public sealed record Case(string Name, Scenario Scenario, Document Document)
{
    /// <summary>The interval between two keys in the <c>type</c> scenario.</summary>
    public TimeSpan Keystroke { get; init; } = TimeSpan.FromMilliseconds(80);

    /// <summary>The names of the requests that are sent with each timed change.</summary>
    internal IReadOnlyList<string> Requests { get; init; } = [];

    internal ScenarioNeeds Needs => ScenarioCatalog.Of(Scenario).Needs;

    internal bool Has(MetricDefinition metric) =>
        !metric.IsOptional || Requests.Concat(ScenarioCatalog.Of(Scenario).Metrics).Contains(metric.Name);

    public string FingerprintFor(string subjectFingerprint)
    {
        // An optional input is added only if the case uses it, so that other cases keep their fingerprints and thus
        // their stored series.
        object?[] extras =
        [
            Document.Expect,
            Document.AlsoOpen.Count > 0 ? Document.AlsoOpen.Select(file => file.Text) : null,
            ScenarioCatalog.Of(Scenario).InputOf(this),
            Requests.Count > 0 ? Requests : null,
            // This entry separates the case from stored series that requested completion at the end of the marker,
            // where the list is far shorter.
            Requests.Contains(CompletionRequest.Key)
                ? "before the marker"
                : null,
        ];
        return Fingerprints.Of([
            subjectFingerprint,
            Document.Text,
            Document.EditLine,
            Document.Insert,
            ResultJson.NameOf(Scenario),
            .. extras.OfType<object>(),
        ]);
    }

    /// <summary>
    /// Returns a result that identifies the subject and the case, with the failure if there is one, and without any
    /// times.
    /// </summary>
    public CaseResult ResultFor(string subject, string subjectFingerprint, SubjectFailure? failure = null) =>
        new()
        {
            Subject = subject,
            Case = Name,
            Fingerprint = FingerprintFor(subjectFingerprint),
            Status = failure?.Status ?? CaseStatus.Ok,
            Detail = failure?.Detail,
            StderrTail = failure?.StderrTail,
            Language = Document.Language,
            Shape = Document.Shape,
            Lines = Document.LineCount,
            Scenario = ResultJson.NameOf(Scenario),
        };
}

public enum Scenario
{
    Open,
    Edit,
    Type,
    Fix,
    Save,
    Dependent,
    Soak,
}
