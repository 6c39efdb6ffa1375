using FlyDiag.Results.Model;

namespace FlyDiag.Reporting.Words;

/// <summary>
/// Addresses on the repository's web site, in the form that GitHub, GitLab and Gitea share. Null where there is none.
/// </summary>
internal static class RemoteLinks
{
    public static string? Commit(CommitInfo commit) => Site(commit) is { } site ? $"{site}/commit/{commit.Id}" : null;

    public static string? Diff(CommitInfo before, CommitInfo after) =>
        Site(after) is { } site && IsHash(before.Id) && before.Id != after.Id
            ? $"{site}/compare/{before.Id}...{after.Id}"
            : null;

    // Run files are copied in from elsewhere, so a remote may be anything: only a web address becomes a link.
    private static string? Site(CommitInfo commit) =>
        IsHash(commit.Id)
        && Uri.TryCreate(commit.Remote, UriKind.Absolute, out var remote)
        && remote.Scheme is "https" or "http"
            ? remote
                .GetComponents(UriComponents.SchemeAndServer | UriComponents.Path, UriFormat.UriEscaped)
                .TrimEnd('/')
                .Replace("(", "%28", StringComparison.Ordinal)
                .Replace(")", "%29", StringComparison.Ordinal)
            : null;

    private static bool IsHash(string id) => id.Length > 0 && id.All(char.IsAsciiHexDigit);
}
