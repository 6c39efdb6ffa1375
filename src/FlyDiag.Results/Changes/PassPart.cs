namespace FlyDiag.Results.Changes;

/// <summary>A part of one case's pass at both revisions, as the subject or its counter reports it.</summary>
/// <param name="Base">The base's median, in milliseconds, bytes or units of work. The head's has the same unit.</param>
internal sealed record PassPart(string Subject, string Case, PartKind Kind, string Name, double Base, double Head);

internal enum PartKind
{
    Phase,
    Analyzer,
    Allocated,

    /// <summary>An analyzer's counted work, including all that it calls.</summary>
    AnalyzerWork,
}
