using FlyDiag.Results.Model;

namespace FlyDiag.Measuring;

/// <summary>Why a subject has no time for a case.</summary>
public sealed record SubjectFailure(CaseStatus Status, string Detail, string? StderrTail = null);

internal sealed class SubjectFailedException(CaseStatus status, string detail) : Exception(detail)
{
    public CaseStatus Status => status;

    /// <summary>It was not cut short: it had stopped working.</summary>
    public bool WasIdle { get; init; }

    /// <summary>It answered a pull with an error.</summary>
    public bool WasRefused { get; init; }

    /// <summary>Where it had the right list ready: why no editor would have asked for it.</summary>
    public string? WhyUnasked { get; init; }
}
