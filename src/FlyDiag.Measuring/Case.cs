using FlyDiag.Results;
using FlyDiag.Results.Model;

namespace FlyDiag.Measuring;

/// <summary>A document and what is done to it.</summary>
public sealed record Case(string Name, Scenario Scenario, Document Document)
{
    /// <summary>Between the keys of the scenario <c>type</c>.</summary>
    public TimeSpan Keystroke { get; init; } = TimeSpan.FromMilliseconds(80);

    public string FingerprintFor(string subjectFingerprint)
    {
        // Only what is used is added, so that a case which uses none of it keeps its series.
        object?[] extras =
        [
            Document.Expect,
            Document.AlsoOpen.Count > 0 ? Document.AlsoOpen.Select(file => file.Text) : null,
            Scenario == Scenario.Type ? Keystroke.TotalMilliseconds : null,
            Scenario == Scenario.Dependent && Document.Dependency is { } other
                ? new
                {
                    other.Text,
                    other.Line,
                    other.Define,
                    other.Use,
                }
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
}

/// <param name="Path">
/// Absolute, or relative to the subject's workspace. Only the scenario save writes there, in a copy.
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

    /// <summary>Only a diagnostic with this code stops the clock.</summary>
    public string? Expect { get; init; }

    public IReadOnlyList<OpenFile> AlsoOpen { get; init; } = [];

    public Dependency? Dependency { get; init; }

    public int LineCount { get; } = Scenarios.MarkedText.SplitLines(Text).Length;
}

/// <param name="Line">1-based.</param>
/// <param name="UndefinedName">Where the mistake is an undefined name: that name.</param>
public sealed record Plant(int Line, bool IsError, string Code, string? UndefinedName);

/// <summary>A document that is open in the editor, and never changed.</summary>
public sealed record OpenFile(string Path, string Language, string Text);

/// <summary>A second document, which defines a name for the first.</summary>
/// <param name="Line"><paramref name="Define"/> goes before this line (1-based).</param>
/// <param name="Use">Goes into the first document, in place of its edit.</param>
public sealed record Dependency(string Path, string Text, int Line, string Define, string Use);
