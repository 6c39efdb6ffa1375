using System.ComponentModel;
using System.Globalization;
using FlyDiag.Input;
using FlyDiag.Results.Model;

namespace FlyDiag.Workflows.Git;

/// <summary>Queries the user's repository. Nothing here writes to that repository or fetches.</summary>
internal sealed class GitRepository(string root)
{
    public string Root => root;

    public GitCommand Git { get; } = new(root);

    /// <summary>
    /// Returns the repository that contains the current directory, or null if there is none or git is not installed.
    /// </summary>
    /// <exception cref="InputException">There is a repository, but git refuses to use it.</exception>
    public static async Task<GitRepository?> FindAsync(CancellationToken cancellation)
    {
        try
        {
            var top = await new GitCommand(Environment.CurrentDirectory).RunAsync(
                ["rev-parse", "--show-toplevel"],
                cancellation
            );
            if (top.IsSuccess)
            {
                return new GitRepository(Path.GetFullPath(top.StandardOutput.TrimEnd()));
            }

            if (top.StandardError.Contains("not a git repository (or any", StringComparison.Ordinal))
            {
                return null;
            }

            throw new InputException($"git refuses this folder: {top.StandardError.Trim()}");
        }
        catch (Win32Exception)
        {
            return null;
        }
    }

    public static InputException NotFound() =>
        new($"{Environment.CurrentDirectory} is not in a git repository, or git is not installed");

    /// <summary>
    /// Returns the checked-out commit. Changes under <paramref name="ownFiles"/>, such as the reports and the
    /// configuration, do not make it dirty.
    /// </summary>
    public async Task<CommitInfo> CurrentCommitAsync(IEnumerable<string> ownFiles, CancellationToken cancellation) =>
        await Git.TryResolveAsync("HEAD", cancellation) is { } head
            ? await DescribeAsync(head, Git, cancellation) with
            {
                Dirty = (await ChangedPathsAsync(ownFiles, cancellation)).Count > 0,
            }
            : CommitInfo.None;

    /// <summary>
    /// Returns every path that differs from HEAD, or is new and not ignored, except those under <paramref
    /// name="ownFiles"/>.
    /// </summary>
    public async Task<IReadOnlyList<string>> ChangedPathsAsync(
        IEnumerable<string> ownFiles,
        CancellationToken cancellation
    )
    {
        var excluded = ownFiles
            .Select(path => Path.GetRelativePath(root, path).Replace('\\', '/'))
            .Where(path => path != "." && path.Split('/')[0] != ".." && !Path.IsPathRooted(path))
            .Select(path => $":(exclude,literal){path}");
        var entries = await Git.LinesAsync(
            ["status", "--porcelain", "-z", "--no-renames", "--untracked-files=all", "--", ".", .. excluded],
            cancellation
        );
        return [.. entries.Select(entry => entry["XY ".Length..]).Distinct()];
    }

    public Task<string?> OriginAsync(CancellationToken cancellation) =>
        Git.TryAsync(["config", "--get", "remote.origin.url"], cancellation);

    /// <summary>Returns the repository's local settings whose keys match a regular expression.</summary>
    public async Task<List<(string Key, string Value)>> SettingsAsync(string pattern, CancellationToken cancellation)
    {
        var listed = await Git.TryAsync(
            ["config", "--local", "--includes", "-z", "--get-regexp", pattern],
            cancellation
        ) ?? "";
        return
        [
            .. from entry in listed.Split('\0', StringSplitOptions.RemoveEmptyEntries)
            let parts = entry.Split('\n', 2)
            select (parts[0], parts.ElementAtOrDefault(1) ?? "true"),
        ];
    }

    /// <summary>Returns the names of the remotes, with origin first.</summary>
    public async Task<IEnumerable<string>> RemotesAsync(CancellationToken cancellation) =>
        (await Git.LinesAsync(["remote"], cancellation)).OrderBy(name => name != "origin");

    /// <summary>
    /// Returns the real location of a file of the .git folder. A linked work tree keeps most of these files elsewhere.
    /// </summary>
    public async Task<string> InternalPathAsync(string name, CancellationToken cancellation) =>
        Path.GetFullPath(await Git.AskAsync(["rev-parse", "--git-path", name], cancellation), root);

    /// <summary>Returns the commits at which a shallow clone's history is cut off. A full clone has none.</summary>
    public async Task<string[]> ShallowCommitsAsync(CancellationToken cancellation) =>
        await InternalPathAsync("shallow", cancellation) is var path && File.Exists(path)
            ? await File.ReadAllLinesAsync(path, cancellation)
            : [];

    /// <summary>
    /// Creates an empty repository with the same object format as this one, so that it can borrow this one's objects.
    /// </summary>
    public async Task InitAsync(GitCommand other, bool bare, CancellationToken cancellation)
    {
        Directory.CreateDirectory(other.Folder);
        var format = await Git.AskAsync(["rev-parse", "--show-object-format"], cancellation);
        await other.AskAsync(
            ["init", "--quiet", "--template=", $"--object-format={format}", bare ? "--bare" : "--no-bare"],
            cancellation
        );
    }

    /// <summary>
    /// Returns a revision's commit ID, or null. A branch that only a remote has, as in most clones that CI makes, is
    /// found without the remote's prefix.
    /// </summary>
    public async Task<string?> TryResolveAsync(string revision, CancellationToken cancellation)
    {
        var id = await Git.TryResolveAsync(revision, cancellation);
        foreach (var remote in id is null ? await RemotesAsync(cancellation) : [])
        {
            id ??= await Git.TryResolveAsync($"refs/remotes/{remote}/{revision}", cancellation);
        }

        return id;
    }

    /// <param name="holder">A repository that has the commit.</param>
    public async Task<CommitInfo> DescribeAsync(string id, GitCommand holder, CancellationToken cancellation)
    {
        var header = (await holder.AskAsync(["cat-file", "commit", id], cancellation))
            .Split('\n')
            .TakeWhile(line => line.Length > 0);
        var shown = await holder.LinesAsync(
            ["log", "-1", "--no-show-signature", "--encoding=UTF-8", "--format=%cI%n%s", id, "--"],
            cancellation
        );
        var isShallow = await holder.AskAsync(["rev-parse", "--is-shallow-repository"], cancellation) == "true";
        var depth = isShallow ? null : await holder.TryAsync(["rev-list", "--count", id, "--"], cancellation);
        return new CommitInfo
        {
            Id = id,
            Parents =
            [
                .. header
                    .Where(line => line.StartsWith("parent ", StringComparison.Ordinal))
                    .Select(line => line["parent ".Length..]),
            ],
            Date = DateTimeOffset.Parse(shown[0], CultureInfo.InvariantCulture),
            Title = shown.ElementAtOrDefault(1) ?? "",
            Depth = depth is null ? null : int.Parse(depth, CultureInfo.InvariantCulture),
            Remote = RemoteAddress.ForWeb(await OriginAsync(cancellation)),
        };
    }
}
