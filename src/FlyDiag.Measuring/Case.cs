using FlyDiag.Results;
using FlyDiag.Results.Model;

namespace FlyDiag.Measuring;

/// <summary>A document and what is done to it.</summary>
public sealed record Case(string Name, Scenario Scenario, Document Document)
{
    public string FingerprintFor(string subjectFingerprint) =>
        Fingerprints.Of(
            subjectFingerprint,
            Document.Text,
            Document.EditLine,
            Document.Insert,
            ResultJson.NameOf(Scenario)
        );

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
}

/// <param name="Path">
/// Absolute, or relative to the subject's workspace. Only names the document: nothing is written there.
/// </param>
/// <param name="EditLine">The edit goes before this line (1-based).</param>
/// <param name="Insert">What the edit types, with <see cref="MarkerPlaceholder"/> for a new undefined name.</param>
public sealed record Document(string Language, string Path, string Text, int EditLine, string Insert)
{
    public const string MarkerPlaceholder = "{marker}";

    /// <summary>Null for a user's file.</summary>
    public string? Shape { get; init; }

    /// <summary>
    /// The mistakes known to be in the text; null for a user's file, whose errors are learnt from the subject.
    /// </summary>
    public IReadOnlyList<Plant>? Planted { get; init; }

    public int LineCount { get; } = Scenarios.MarkedText.SplitLines(Text).Length;
}

/// <param name="Line">1-based.</param>
/// <param name="UndefinedName">Where the mistake is an undefined name: that name.</param>
public sealed record Plant(int Line, bool IsError, string Code, string? UndefinedName);
