using FlyDiag.Workflows.Git;

namespace FlyDiag.Workflows.Revisions;

/// <summary>
/// Sets up and checks git's filters in a work tree. A filter, such as Git LFS, makes the real files from what a commit
/// holds.
/// </summary>
internal sealed class FileFilters(GitRepository source, RemoteCopy remote, GitCommand tree)
{
    private const string LfsPointer = "version https://git-lfs.";

    /// <summary>Returns the settings that decide whether a checkout gets real files or Git LFS pointers.</summary>
    public static async Task<string?[]> LfsStateAsync(GitRepository source, CancellationToken cancellation) =>
        [
            await source.Git.TryAsync(["config", "--get", "filter.lfs.smudge"], cancellation),
            Environment.GetEnvironmentVariable("GIT_LFS_SKIP_SMUDGE"),
        ];

    /// <summary>
    /// Copies the user's Git LFS filter to the work tree. Git LFS then finds the user's LFS objects beside the git
    /// objects that the tree borrows.
    /// </summary>
    /// <returns>The git settings with which Git LFS fetches the objects that the user does not have.</returns>
    public async Task<List<(string Key, string Value)>> SetUpAsync(CancellationToken cancellation)
    {
        foreach (var (key, value) in await source.SettingsAsync(@"^filter\.lfs\.", cancellation))
        {
            await tree.AskAsync(["config", "--", key, value], cancellation);
        }

        return
        [
            .. await source.SettingsAsync(@"^lfs\.|^remote\.origin\.lfsurl$", cancellation),
            .. await remote.OriginSettingsAsync(cancellation),
        ];
    }

    /// <summary>
    /// Returns a message about a file that has not passed a filter which the user's own checkout would apply, or null
    /// if there is no such file.
    /// </summary>
    public async Task<string?> FindUnfilteredAsync(CancellationToken cancellation)
    {
        if (Array.Find(await FilesOfAsync("lfs"), IsPointer) is { } pointer)
        {
            return $"{pointer} is a pointer of Git LFS, which is not set up or skips downloads";
        }

        // Filters other than Git LFS are never run, since they may keep keys or state in the user's .git folder.
        var filters = await source.SettingsAsync(@"^filter\.[A-Za-z0-9_-]+\.(smudge|process)$", cancellation);
        foreach (var name in filters.Select(setting => setting.Key.Split('.')[1]).Where(name => name != "lfs"))
        {
            if (await FilesOfAsync(name) is [var file, ..])
            {
                return $"{file} has not passed the filter '{name}', which only your checkout has";
            }
        }

        return null;

        Task<string[]> FilesOfAsync(string filter) =>
            tree.LinesAsync(["ls-files", "-z", "--", $":(attr:filter={filter})"], cancellation);
    }

    private bool IsPointer(string name) =>
        new FileInfo(Path.Combine(tree.Folder, name)) is { Exists: true, LinkTarget: null, Length: < 1024 } file
        && File.ReadAllText(file.FullName).StartsWith(LfsPointer, StringComparison.Ordinal);
}
