using FlyDiag.Measuring.Lsp;
using FlyDiag.Measuring.Sessions;
using FlyDiag.Results.Storage;

namespace FlyDiag.Measuring.Scenarios;

/// <summary>A document in the editor, and the messages that open and change it.</summary>
internal sealed class EditorDocument(Session session, string path, string language, MarkedText text)
{
    /// <summary>The names that the last message put into the text.</summary>
    private Fill sent;

    public string Path { get; } = System.IO.Path.GetFullPath(path, session.Subject.Workspace);

    public DocumentUri Uri => field ??= new DocumentUri(Path);

    public string Language => language;

    public MarkedText Text => text;

    public int Version { get; private set; }

    public bool IsWatched => session.Client.Traits.Watches(Path, FileChange.Changed);

    /// <summary>The document's text after the last message.</summary>
    public string Current => text.Whole(sent);

    public object Open(Fill fill)
    {
        (Version, sent) = (session.NextVersion(), fill);
        return Messages.DidOpen(Uri, language, Version, text.Whole(fill));
    }

    /// <summary>Returns the message that changes the document to a new version with these names in it.</summary>
    /// <param name="lines">
    /// The lines to replace; by default, all the inserted lines. An empty range sends the whole text.
    /// </param>
    public object Edit(Fill fill, LineRange? lines = null)
    {
        (Version, sent) = (session.NextVersion(), fill);
        var range = lines ?? text.Edited;
        return session.Client.Traits.IsIncremental && range.Count > 0
            ? Messages.DidReplaceLines(Uri, Version, range.First, range.Count, text.Render(range, fill))
            : Messages.DidReplaceText(Uri, Version, text.Whole(fill));
    }

    /// <summary>Writes the file at once, and returns the messages that notify the server of the save.</summary>
    public IEnumerable<object> Save(Fill fill)
    {
        var (whole, traits) = (text.Whole(fill), session.Client.Traits);
        var toWatchers = Write(whole);
        return traits.WantsSave
            ? [Messages.DidSave(Uri, traits.WantsSavedText ? whole : null), .. toWatchers]
            : toWatchers;
    }

    /// <summary>
    /// Writes the file, and returns the message for the server's file watchers, if one covers it. The file is replaced
    /// by a rename, so that a link is replaced and never written through.
    /// </summary>
    public object[] Write(string content)
    {
        var change = File.Exists(Path) ? FileChange.Changed : FileChange.Created;
        if (!session.Subject.OwnsWorkspace)
        {
            throw new InvalidOperationException("The workspace is the user's.");
        }

        AtomicFile.Write(Path, content);
        return session.Client.Traits.Watches(Path, change) ? [Messages.DidChangeWatchedFile(Uri, change)] : [];
    }

    public object Close() => Messages.DidClose(Uri);
}
