using FlyDiag.Measuring.Lsp;

namespace FlyDiag.Measuring.Scenarios;

/// <summary>What a subject has published during one sample.</summary>
internal sealed class PushedLists(EditorDocument document, Observation observation)
{
    private readonly Queue<(Published Publication, bool IsCurrent)> unseen = [];

    /// <summary>The document's last list, leaving out those for an older version.</summary>
    public IReadOnlyList<Diagnostic> Latest { get; private set; } = [];

    /// <summary>Some list for the document was not empty.</summary>
    public bool HadDiagnostics { get; private set; }

    /// <summary>The last diagnostics for any other document.</summary>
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

    /// <summary>The document's lists in order, each once. They wait here until pushes are known to count.</summary>
    public IEnumerable<(Published Publication, bool IsCurrent)> TakeUnseen()
    {
        while (unseen.TryDequeue(out var next))
        {
            yield return next;
        }
    }
}
