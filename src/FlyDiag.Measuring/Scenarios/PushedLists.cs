using FlyDiag.Measuring.Lsp;

namespace FlyDiag.Measuring.Scenarios;

/// <summary>Collects the lists of diagnostics that a subject pushes during one sample.</summary>
internal sealed class PushedLists(EditorDocument document, Observation observation)
{
    private readonly Queue<(Published Publication, bool IsCurrent)> unseen = [];

    /// <summary>The document's latest list, ignoring lists for an older version.</summary>
    public IReadOnlyList<Diagnostic> Latest { get; private set; } = [];

    /// <summary>Whether any list for the document was not empty.</summary>
    public bool HadDiagnostics { get; private set; }

    /// <summary>The latest list for any other document that was not empty, or null.</summary>
    public Published? Elsewhere { get; private set; }

    public void Add(Published publication)
    {
        if (!document.Uri.IsSpelledBy(publication.Uri))
        {
            Elsewhere = publication.Diagnostics.Count > 0 ? publication : Elsewhere;
            return;
        }

        var isCurrent = observation.IsCurrent(publication);
        Latest = isCurrent ? publication.Diagnostics : Latest;
        HadDiagnostics |= publication.Diagnostics.Count > 0;
        unseen.Enqueue((publication, isCurrent));
    }

    /// <summary>
    /// Returns the document's lists that have not been returned before, in order. Lists are queued because it may not
    /// be known yet, when they arrive, whether pushed diagnostics will be used.
    /// </summary>
    public IEnumerable<(Published Publication, bool IsCurrent)> TakeUnseen()
    {
        while (unseen.TryDequeue(out var next))
        {
            yield return next;
        }
    }
}
