using System.Text;
using System.Text.RegularExpressions;
using FlyDiag.Configuration;
using FlyDiag.Measuring.Lsp;

namespace FlyDiag.Workflows.Programs;

/// <summary>Turns each path into the user's checkout into the same path in a revision.</summary>
/// <param name="cache">It may lie in the checkout, and is no part of it.</param>
internal sealed partial class CheckoutPaths(string checkout, string revision, string cache)
{
    public SubjectSettings Redirect(SubjectSettings settings)
    {
        var redirected = SettingsTexts.Map(settings, Redirect);
        var environment = redirected.Environment.ToDictionary();

        // As under 'npm run'. The checkout's own folders stay behind them, for tools that no build provides.
        var inherited = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator);
        var own = inherited.Where(Path.IsPathRooted).Select(InRevision).OfType<string>().ToList();
        if (own.Count > 0)
        {
            environment.TryAdd("PATH", string.Join(Path.PathSeparator, own.Concat(inherited)));
        }

        return redirected with
        {
            Environment = environment,
        };
    }

    /// <param name="isShell">The revision's path is then quoted as its place in the line needs.</param>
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

    /// <summary>The shortest path from here that leads into the checkout, directly or through a link.</summary>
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
            // "/src/app copy" is not "/src/app" and a word.
            var isWhole = end == existing[^1].End || text[end] is '/' or '\\';
            if (isWhole && InRevision(path) is { } found)
            {
                return Folders.Inside(cache, existing[^1].Path) is null ? (end, found) : null;
            }
        }

        return null;
    }

    private static string PathOf(string spelled) =>
        IsUri(spelled) && Uri.TryCreate(spelled, UriKind.Absolute, out var uri) ? uri.LocalPath : spelled;

    private static bool IsUri(string text) => text.StartsWith("file:", StringComparison.Ordinal);

    private string? InRevision(string path) =>
        Folders.Inside(checkout, Folders.Real(path)) is { } relative ? Path.GetFullPath(relative, revision) : null;

    /// <summary>An absolute path or a file's URI, also right after an option such as -I.</summary>
    [GeneratedRegex(@"(?:(?<![\w.~/\\})*-])|(?<=(?:^|\s)-[A-Za-z]))(?:file://)?(?:/(?!/)|[A-Za-z]:[\\/](?!/))")]
    private static partial Regex PathStart();
}
