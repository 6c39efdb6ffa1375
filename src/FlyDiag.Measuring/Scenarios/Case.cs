using FlyDiag.Measuring.Requests;
using FlyDiag.Measuring.Scenarios;
using FlyDiag.Results;
using FlyDiag.Results.Metrics;
using FlyDiag.Results.Model;

namespace FlyDiag.Measuring;

/// <summary>A document and what is done to it.</summary>
public sealed record Case(string Name, Scenario Scenario, Document Document)
{
    /// <summary>Between the keys of the scenario <c>type</c>.</summary>
    public TimeSpan Keystroke { get; init; } = TimeSpan.FromMilliseconds(80);

    /// <summary>The names of the requests that go with each timed change.</summary>
    internal IReadOnlyList<string> Requests { get; init; } = [];

    internal ScenarioNeeds Needs => ScenarioCatalog.Of(Scenario).Needs;

    internal bool Has(MetricDefinition metric) =>
        !metric.IsOptional || Requests.Concat(ScenarioCatalog.Of(Scenario).Metrics).Contains(metric.Name);

    public string FingerprintFor(string subjectFingerprint)
    {
        // Only what is used is added, so that a case which uses none of it keeps its series.
        object?[] extras =
        [
            Document.Expect,
            Document.AlsoOpen.Count > 0 ? Document.AlsoOpen.Select(file => file.Text) : null,
            ScenarioCatalog.Of(Scenario).InputOf(this),
            Requests.Count > 0 ? Requests : null,
            // Stored series asked for completion at the end of the marker, where the list is far shorter.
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

    /// <summary>A result that says what was to be measured, with a failure or as yet without times.</summary>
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
