using FlyDiag.Results.Model;

namespace FlyDiag.Reporting.Words;

/// <summary>
/// Builds links to the repository's web site, in the form that GitHub, GitLab and Gitea share. Each method returns null
/// if no such link can be made.
/// </summary>
internal static class RemoteLinks
{
    public static string? Commit(CommitInfo commit) =>
        RepositoryUrl(commit) is { } url ? $"{url}/commit/{commit.Id}" : null;

    public static string? Diff(CommitInfo before, CommitInfo after) =>
        RepositoryUrl(after) is { } url && IsHash(before.Id) && before.Id != after.Id
            ? $"{url}/compare/{before.Id}...{after.Id}"
            : null;

    // Run files may be copied in from elsewhere, so the remote can be any text. Only a web address becomes a link.
    private static string? RepositoryUrl(CommitInfo commit) =>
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
