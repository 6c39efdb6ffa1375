namespace FlyDiag.Results.Changes;

/// <summary>A part of one case's pass at both revisions, as the subject or its counter reports it.</summary>
/// <param name="Base">The median, in milliseconds, bytes or units of work, as is the head's.</param>
internal sealed record PassPart(string Subject, string Case, PartKind Kind, string Name, double Base, double Head);

internal enum PartKind
{
    Phase,
    Analyzer,
    Allocated,

    /// <summary>The part is an analyzer's counted work, with all that it calls.</summary>
    AnalyzerWork,
}
