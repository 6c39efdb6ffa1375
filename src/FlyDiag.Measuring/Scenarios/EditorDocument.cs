using FlyDiag.Measuring.Lsp;
using FlyDiag.Measuring.Sessions;
using FlyDiag.Results.Storage;

namespace FlyDiag.Measuring.Scenarios;

/// <summary>A document in the editor, and the messages that open and change it.</summary>
internal sealed class EditorDocument(Session session, string path, string language, MarkedText text)
{
    public string Path { get; } = System.IO.Path.GetFullPath(path, session.Subject.Workspace);

    public DocumentUri Uri => field ??= new DocumentUri(Path);

    public string Language => language;

    public MarkedText Text => text;

    public int Version { get; private set; }

    public object Open(Fill fill) => Messages.DidOpen(Uri, language, Version = session.NextVersion(), text.Whole(fill));

    /// <param name="lines">Those that differ, where they are fewer than all the edited ones.</param>
    public object Edit(Fill fill, LineRange? lines = null)
    {
        Version = session.NextVersion();
        var range = lines ?? text.Edited;
        return session.Client.Traits.IsIncremental && range.Count > 0
            ? Messages.DidReplaceLines(Uri, Version, range.First, range.Count, text.Render(range, fill))
            : Messages.DidReplaceText(Uri, Version, text.Whole(fill));
    }

    /// <summary>Writes the file now, and gives the message that says so.</summary>
    public object Save(Fill fill)
    {
        var whole = text.Whole(fill);
        Write(whole);
        return Messages.DidSave(Uri, session.Client.Traits.WantsSavedText ? whole : null);
    }

    /// <summary>By renaming, which replaces a link and never writes through it.</summary>
    public void Write(string content) =>
        AtomicFile.Write(
            session.Subject.OwnsWorkspace ? Path : throw new InvalidOperationException("The workspace is the user's."),
            content
        );

    public object Close() => Messages.DidClose(Uri);
}
