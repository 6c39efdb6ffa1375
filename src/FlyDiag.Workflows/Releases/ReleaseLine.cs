using System.Text.RegularExpressions;
using FlyDiag.Configuration;
using FlyDiag.Input;
using FlyDiag.Results;
using FlyDiag.Results.Model;
using FlyDiag.Results.Storage;

namespace FlyDiag.Workflows.Releases;

/// <summary>A package's versions as a line of commits, each the parent of the next.</summary>
internal sealed partial class ReleaseLine : IRevisionHistory
{
    private const int LongestId = 60;

    private readonly string package;
    private readonly List<CommitInfo> line = [];

    /// <param name="ends">
    /// The versions that the user named. Pre-releases are left out unless one of these is one.
    /// </param>
    public ReleaseLine(string package, IReadOnlyList<PublishedVersion> versions, IReadOnlyCollection<string> ends)
    {
        this.package = package;
        var withPreReleases =
            versions.All(one => one.IsPreRelease)
            || versions.Any(one => one.IsPreRelease && ends.Contains(one.Version));
        foreach (var (index, published) in versions.Index().Where(one => withPreReleases || !one.Item.IsPreRelease))
        {
            line.Add(
                new CommitInfo
                {
                    Id = IdOf(published.Version),
                    Version = published.Version,
                    Title = package,
                    Date = published.Date,
                    Depth = index + 1,
                    Parents = line.Count == 0 ? [] : [line[^1].Id],
                }
            );
        }
    }

    public CommitInfo Newest => line[^1];

    /// <summary>The version itself, where that is a plain name for a folder and does not look like a hash.</summary>
    public static string IdOf(string version) =>
        FolderName.IsSafe(version)
        && !version.Contains("..", StringComparison.Ordinal)
        && CommitIds.Abbreviate(version) == version
        && version != CommitInfo.None.Id
            ? version
            : $"v{Unsafe().Replace(version[..Math.Min(version.Length, LongestId)], "_")}-{Fingerprints.Of(version)}";

    public Task<CommitInfo> CommitAsync(string revision, CancellationToken cancellation) =>
        Task.FromResult(line[IndexOf(revision)]);

    /// <summary>Both ends are in the range, and either may be left out.</summary>
    public Task<IReadOnlyList<string>> FirstParentsAsync(string range, CancellationToken cancellation)
    {
        var (first, last) = range.Split("..") is [var from, var to]
            ? (from.Length == 0 ? 0 : IndexOf(from), to.Length == 0 ? line.Count - 1 : IndexOf(to))
            : throw new InputException($"'{range}' is not a range of versions, such as 1.2.0..1.4.0");
        return Task.FromResult<IReadOnlyList<string>>([.. line.Take(first..(last + 1)).Select(release => release.Id)]);
    }

    public Task<IReadOnlyList<string>> AncestorsAsync(string commit, CancellationToken cancellation) =>
        Task.FromResult<IReadOnlyList<string>>([
            .. line.Take(IndexOf(commit) + 1).Select(release => release.Id).Reverse(),
        ]);

    /// <summary>A release has no diff that a later one could revert.</summary>
    public Task<IReadOnlyList<string>> LaterEditsAsync(string commit, string upTo, CancellationToken cancellation) =>
        Task.FromResult<IReadOnlyList<string>>([]);

    public Task<bool> IsAncestorAsync(string ancestor, string descendant, CancellationToken cancellation) =>
        Task.FromResult(IndexOf(ancestor) <= IndexOf(descendant));

    private int IndexOf(string name) =>
        line.FindIndex(release => release.Version == name || release.Id == name) is >= 0 and var index
            ? index
            : throw new InputException(
                $"{package} has no version '{name}'; the nearest is "
                    + $"{NearestWord.To(name, line.Select(release => release.Name))}, "
                    + $"and they run from {line[0].Name} to {Newest.Name}"
            );

    [GeneratedRegex(@"[^A-Za-z0-9.-]|\.(?=\.)")]
    private static partial Regex Unsafe();
}
