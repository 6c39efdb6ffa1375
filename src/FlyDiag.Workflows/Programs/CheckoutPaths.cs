using System.Text;
using System.Text.RegularExpressions;
using FlyDiag.Configuration;
using FlyDiag.Measuring.Lsp;

namespace FlyDiag.Workflows.Programs;

/// <summary>
/// Rewrites each path in a subject's settings that leads into the user's checkout, so that it leads to the same place
/// in a revision.
/// </summary>
/// <param name="cache">The cache's folder. It may lie inside the checkout, but paths into it are left alone.</param>
internal sealed partial class CheckoutPaths(string checkout, string revision, string cache)
{
    public SubjectSettings Redirect(SubjectSettings settings)
    {
        var redirected = SettingsTexts.Map(settings, Redirect);
        var environment = redirected.Environment.ToDictionary();

        // The inherited PATH may have folders of the checkout, as it does under 'npm run'. The revision's versions of
        // those folders go first. The checkout's own stay behind them, for tools that no build provides.
        var inherited = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator);
        var revisionFolders = inherited.Where(Path.IsPathRooted).Select(InRevision).OfType<string>().ToList();
        if (revisionFolders.Count > 0)
        {
            environment.TryAdd("PATH", string.Join(Path.PathSeparator, revisionFolders.Concat(inherited)));
        }

        return redirected with
        {
            Environment = environment,
        };
    }

    /// <param name="isShell">
    /// Whether a shell reads the text. If so, each new path is quoted to suit its position in the line.
    /// </param>
    public string Redirect(string text, bool isShell)
    {
        var result = new StringBuilder();
        var copied = 0;
        foreach (Match start in PathStart().Matches(text))
        {
            if (start.Index < copied || Find(text, start.Index) is not var (end, path))
            {
                continue;
            }

            var spelled = IsUri(start.Value) ? DocumentUri.Of(path) : path;
            result.Append(text[copied..start.Index]);
            result.Append(isShell ? ShellQuoting.After(text[..start.Index], spelled) : spelled);
            copied = end;
        }

        return result.Append(text[copied..]).ToString();
    }

    /// <summary>
    /// Finds the shortest path that begins at <paramref name="start"/> and leads into the checkout, directly or through
    /// a link. Returns where that path ends in the text and its counterpart in the revision, or null.
    /// </summary>
    private (int End, string InRevision)? Find(string text, int start)
    {
        var existing = (
            from end in PathText.Ends(text, start, atSeparators: true)
            let path = PathOf(text[start..end])
            where Path.Exists(path)
            select (End: end, Path: path)
        ).ToList();
        foreach (var (end, path) in existing)
        {
            // A path that ends at a delimiter is accepted only if no longer path exists. For example, "/src/app copy"
            // must not be read as "/src/app" followed by a word.
            var isWhole = end == existing[^1].End || text[end] is '/' or '\\';
            if (isWhole && InRevision(path) is { } found)
            {
                return Folders.RelativePathIfInside(cache, existing[^1].Path) is null ? (end, found) : null;
            }
        }

        return null;
    }

    private static string PathOf(string spelled) =>
        IsUri(spelled) && Uri.TryCreate(spelled, UriKind.Absolute, out var uri) ? uri.LocalPath : spelled;

    private static bool IsUri(string text) => text.StartsWith("file:", StringComparison.Ordinal);

    private string? InRevision(string path) =>
        Folders.RelativePathIfInside(checkout, Folders.ResolveLinks(path)) is { } relative
            ? Path.GetFullPath(relative, revision)
            : null;

    /// <summary>
    /// Matches the start of an absolute path or a file URI, even directly after an option such as -I.
    /// </summary>
    [GeneratedRegex(@"(?:(?<![\w.~/\\})*-])|(?<=(?:^|\s)-[A-Za-z]))(?:file://)?(?:/(?!/)|[A-Za-z]:[\\/](?!/))")]
    private static partial Regex PathStart();
}
