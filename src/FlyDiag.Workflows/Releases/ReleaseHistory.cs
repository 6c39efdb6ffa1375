using System.Text.RegularExpressions;
using FlyDiag.Configuration;
using FlyDiag.Input;
using FlyDiag.Results;
using FlyDiag.Results.Model;
using FlyDiag.Results.Storage;

namespace FlyDiag.Workflows.Releases;

/// <summary>
/// Presents a package's versions as a linear history of commits, in which each is the parent of the next.
/// </summary>
internal sealed partial class ReleaseHistory : IRevisionHistory
{
    private const int LongestId = 60;

    private readonly string package;
    private readonly List<CommitInfo> line = [];

    /// <param name="ends">
    /// The versions that the user named. Pre-releases are left out, unless the user named one or the package has no
    /// other versions.
    /// </param>
    public ReleaseHistory(string package, IReadOnlyList<PublishedVersion> versions, IReadOnlyCollection<string> ends)
    {
        this.package = package;
        var withPreReleases =
            versions.All(version => version.IsPreRelease)
            || versions.Any(version => version.IsPreRelease && ends.Contains(version.Version));
        var included = versions.Index().Where(entry => withPreReleases || !entry.Item.IsPreRelease);
        foreach (var (index, published) in included)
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

    /// <summary>
    /// Returns the commit ID that stands for a version. The ID is the version itself if that is a safe folder name and
    /// does not look like a hash. Otherwise it is a sanitised form with a fingerprint appended.
    /// </summary>
    public static string IdOf(string version)
    {
        var isUsableAsId =
            FolderName.IsSafe(version)
            && !version.Contains("..", StringComparison.Ordinal)
            && CommitIds.Abbreviate(version) == version
            && version != CommitInfo.None.Id;
        if (isUsableAsId)
        {
            return version;
        }

        var sanitised = UnsafeCharacter().Replace(version[..Math.Min(version.Length, LongestId)], "_");
        return $"v{sanitised}-{Fingerprints.Of(version)}";
    }

    public Task<CommitInfo> CommitAsync(string revision, CancellationToken cancellation) =>
        Task.FromResult(line[IndexOf(revision)]);

    /// <summary>
    /// Returns the releases of a range, oldest first. Unlike in git, the range includes both ends. Either end may be
    /// omitted.
    /// </summary>
    public Task<IReadOnlyList<string>> FirstParentsAsync(string range, CancellationToken cancellation)
    {
        if (range.Split("..") is not [var oldest, var newest])
        {
            throw new InputException($"'{range}' is not a range of versions, such as 1.2.0..1.4.0");
        }

        var first = oldest.Length == 0 ? 0 : IndexOf(oldest);
        var last = newest.Length == 0 ? line.Count - 1 : IndexOf(newest);
        return Task.FromResult<IReadOnlyList<string>>([.. line.Take(first..(last + 1)).Select(release => release.Id)]);
    }

    public Task<IReadOnlyList<string>> AncestorsAsync(string commit, CancellationToken cancellation) =>
        Task.FromResult<IReadOnlyList<string>>([
            .. line.Take(IndexOf(commit) + 1).Select(release => release.Id).Reverse(),
        ]);

    /// <summary>Returns nothing, since a release has no diff that a later one could revert.</summary>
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
    private static partial Regex UnsafeCharacter();
}
