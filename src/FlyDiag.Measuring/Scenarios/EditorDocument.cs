using FlyDiag.Measuring.Lsp;
using FlyDiag.Measuring.Sessions;
using FlyDiag.Results.Storage;

namespace FlyDiag.Measuring.Scenarios;

/// <summary>A document in the editor, and the messages that open and change it.</summary>
internal sealed class EditorDocument(Session session, string path, string language, MarkedText text)
{
    private Fill sent;

    public string Path { get; } = System.IO.Path.GetFullPath(path, session.Subject.Workspace);

    public DocumentUri Uri => field ??= new DocumentUri(Path);

    public string Language => language;

    public MarkedText Text => text;

    public int Version { get; private set; }

    public bool IsWatched => session.Client.Traits.Watches(Path, FileChange.Changed);

    /// <summary>As the last message leaves it.</summary>
    public string Current => text.Whole(sent);

    public object Open(Fill fill)
    {
        (Version, sent) = (session.NextVersion(), fill);
        return Messages.DidOpen(Uri, language, Version, text.Whole(fill));
    }

    /// <param name="lines">Those that differ, where they are fewer than all the edited ones.</param>
    public object Edit(Fill fill, LineRange? lines = null)
    {
        (Version, sent) = (session.NextVersion(), fill);
        var range = lines ?? text.Edited;
        return session.Client.Traits.IsIncremental && range.Count > 0
            ? Messages.DidReplaceLines(Uri, Version, range.First, range.Count, text.Render(range, fill))
            : Messages.DidReplaceText(Uri, Version, text.Whole(fill));
    }

    /// <summary>Writes the file now, and gives the messages that say so.</summary>
    public IEnumerable<object> Save(Fill fill)
    {
        var (whole, traits) = (text.Whole(fill), session.Client.Traits);
        var toWatchers = Write(whole);
        return traits.WantsSave
            ? [Messages.DidSave(Uri, traits.WantsSavedText ? whole : null), .. toWatchers]
            : toWatchers;
    }

    /// <summary>
    /// By renaming, which replaces a link and never writes through it. Gives the message for the server's watchers.
    /// </summary>
    public object[] Write(string content)
    {
        var change = File.Exists(Path) ? FileChange.Changed : FileChange.Created;
        AtomicFile.Write(
            session.Subject.OwnsWorkspace ? Path : throw new InvalidOperationException("The workspace is the user's."),
            content
        );
        return session.Client.Traits.Watches(Path, change) ? [Messages.DidChangeWatchedFile(Uri, change)] : [];
    }

    public object Close() => Messages.DidClose(Uri);
}
