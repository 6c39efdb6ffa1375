using System.Text.Json;

namespace FlyDiag.Measuring.Lsp;

/// <summary>The protocol's <c>FileChangeType</c>. For these two, its <c>WatchKind</c> has the same numbers.</summary>
internal enum FileChange
{
    Created = 1,
    Changed = 2,
}

/// <summary>One registration's files on disk, of which a server asks to be told.</summary>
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
