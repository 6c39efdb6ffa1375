using System.Text.Json;

namespace FlyDiag.Measuring.Lsp;

/// <summary>LSP's <c>FileChangeType</c>. LSP's <c>WatchKind</c> uses the same numbers for these two values.</summary>
internal enum FileChange
{
    Created = 1,
    Changed = 2,
}

/// <summary>The file watchers of one registration, by which a server asks to be notified of changes on disk.</summary>
internal sealed record FileWatchers(JsonElement Watchers)
{
    public const string Method = "workspace/didChangeWatchedFiles";

    public bool Cover(string path, FileChange change) =>
        Watchers
            .Items()
            .Any(watcher =>
                (watcher.At("kind").Integer() is not { } kinds || (kinds & (int)change) != 0)
                && GlobPattern.Matches(watcher.At("globPattern"), path)
            );
}
