using System.Text.RegularExpressions;

namespace FlyDiag.Workflows.Git;

internal static partial class RemoteAddress
{
    /// <summary>
    /// Returns the web address of a git remote without its credentials, or null for a remote on disk.
    /// </summary>
    public static string? ForWeb(string? remote)
    {
        var url = ScpStyle().Replace(remote ?? "", "ssh://${host}/");
        if (
            !Uri.TryCreate(url, UriKind.Absolute, out var uri)
            || uri.Scheme is not ("http" or "https" or "ssh" or "git")
        )
        {
            return null;
        }

        var site = uri.Scheme is "http" or "https" ? $"{uri.Scheme}://{uri.Authority}" : $"https://{uri.Host}";
        return site + GitSuffix().Replace(uri.AbsolutePath, "");
    }

    [GeneratedRegex(@"^([^@/:]+@)?(?<host>[^@/:\\]{2,}):(?!//)/?")]
    private static partial Regex ScpStyle();

    [GeneratedRegex(@"(\.git)?/*$")]
    private static partial Regex GitSuffix();
}
