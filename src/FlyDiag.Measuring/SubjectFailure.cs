using FlyDiag.Results.Model;

namespace FlyDiag.Measuring;

/// <summary>The reason why a subject could not be measured on a case.</summary>
public sealed record SubjectFailure(CaseStatus Status, string Detail, string? StderrTail = null);

/// <summary>Ends the measurement of a case because of a subject's fault, and carries the case's status.</summary>
internal sealed class SubjectFailedException(CaseStatus status, string detail) : Exception(detail)
{
    public CaseStatus Status => status;

    /// <summary>Whether the subject had stopped working, as opposed to being cut short by a timeout.</summary>
    public bool WasIdle { get; init; }

    /// <summary>Whether the subject answered a pull with an error.</summary>
    public bool WasRefused { get; init; }

    /// <summary>
    /// The reason why no editor would have pulled the correct diagnostics, if the subject had them ready. Null
    /// otherwise.
    /// </summary>
    public string? WhyUnasked { get; init; }
}
