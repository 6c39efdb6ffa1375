using System.ComponentModel;
using System.Globalization;
using System.Text;
using CliWrap;
using CliWrap.Buffered;
using FlyDiag.Input;
using FlyDiag.Results.Model;

namespace FlyDiag.Workflows.Git;

/// <summary>Questions to the user's repository. Nothing here writes to it.</summary>
internal sealed class GitRepository(string root)
{
    public string Root => root;

    /// <summary>The repository around the current directory; null without one, or without git.</summary>
    public static async Task<GitRepository?> FindAsync(CancellationToken cancellation)
    {
        try
        {
            var top = await new GitRepository(Environment.CurrentDirectory).TryAsync(
                ["rev-parse", "--show-toplevel"],
                cancellation
            );
            return top is null ? null : new GitRepository(Path.GetFullPath(top));
        }
        catch (Win32Exception)
        {
            return null;
        }
    }

    public static async Task<GitRepository> RequireAsync(CancellationToken cancellation) =>
        await FindAsync(cancellation)
        ?? throw new InputException(
            $"{Environment.CurrentDirectory} is not in a git repository, or git is not installed"
        );

    /// <summary>
    /// The checked-out commit. Changes under <paramref name="ownFiles"/> (reports, configuration) do not make it dirty.
    /// </summary>
    public static async Task<CommitInfo> CurrentCommitAsync(
        IEnumerable<string> ownFiles,
        CancellationToken cancellation
    )
    {
        if (
            await FindAsync(cancellation) is not { } repository
            || await repository.TryResolveAsync("HEAD", cancellation) is not { } head
        )
        {
            return CommitInfo.None;
        }

        return await repository.CommitAsync(head, cancellation) with
        {
            Dirty = (await repository.ChangedPathsAsync(ownFiles, cancellation)).Count > 0,
        };
    }

    /// <summary>
    /// Every path that differs from HEAD or is new and not ignored, but for <paramref name="ownFiles"/>.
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
        var entries = await AskAsync(
            ["status", "--porcelain", "-z", "--no-renames", "--untracked-files=all", "--", ".", .. excluded],
            cancellation
        );
        return
        [
            .. entries
                .Split('\0', StringSplitOptions.RemoveEmptyEntries)
                .Select(entry => entry["XY ".Length..])
                .Distinct(),
        ];
    }

    public Task<string?> OriginAsync(CancellationToken cancellation) =>
        TryAsync(["config", "--get", "remote.origin.url"], cancellation);

    /// <summary>Where a file of the .git folder really is; a linked work tree keeps most of them elsewhere.</summary>
    public async Task<string> InternalPathAsync(string name, CancellationToken cancellation) =>
        Path.GetFullPath(await AskAsync(["rev-parse", "--git-path", name], cancellation), root);

    public Task<string?> TryResolveAsync(string revision, CancellationToken cancellation) =>
        TryAsync(["rev-parse", "--verify", "--quiet", "--end-of-options", $"{revision}^{{commit}}"], cancellation);

    public async Task<CommitInfo> CommitAsync(string revision, CancellationToken cancellation)
    {
        var id = await TryResolveAsync(revision, cancellation)
            ?? throw new InputException($"'{revision}' is not a commit of this repository");
        var header = (await AskAsync(["cat-file", "commit", id], cancellation))
            .Split('\n')
            .TakeWhile(line => line.Length > 0);
        var shown = (
            await AskAsync(
                ["log", "-1", "--no-show-signature", "--encoding=UTF-8", "--format=%cI%n%s", id, "--"],
                cancellation
            )
        ).Split('\n');
        var shallow = await AskAsync(["rev-parse", "--is-shallow-repository"], cancellation) == "true";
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
            Depth = shallow
                ? null
                : int.Parse(
                    await AskAsync(["rev-list", "--count", id, "--"], cancellation),
                    CultureInfo.InvariantCulture
                ),
            Remote = RemoteAddress.ForWeb(await OriginAsync(cancellation)),
        };
    }

    /// <summary>The first-parent commits of a range such as <c>A..B</c>, oldest first.</summary>
    public async Task<IReadOnlyList<string>> FirstParentsAsync(string range, CancellationToken cancellation) =>
        (
            await TryAsync(["rev-list", "--first-parent", "--reverse", "--end-of-options", range, "--"], cancellation)
            ?? throw new InputException($"'{range}' is not a range of commits in this repository")
        ).Split('\n', StringSplitOptions.RemoveEmptyEntries);

    public async Task<bool> IsAncestorAsync(string ancestor, string descendant, CancellationToken cancellation) =>
        await TryAsync(["merge-base", "--is-ancestor", "--end-of-options", ancestor, descendant], cancellation)
            is not null;

    /// <summary>Git's output; a failure is an error that quotes git.</summary>
    public async Task<string> AskAsync(string[] arguments, CancellationToken cancellation)
    {
        var result = await ExecuteAsync(arguments, cancellation);
        return result.IsSuccess
            ? result.StandardOutput.TrimEnd()
            : throw new InputException($"git {arguments[0]} failed: {result.StandardError.Trim()}");
    }

    private async Task<string?> TryAsync(string[] arguments, CancellationToken cancellation) =>
        await ExecuteAsync(arguments, cancellation) is { IsSuccess: true } result
            ? result.StandardOutput.TrimEnd()
            : null;

    private async Task<BufferedCommandResult> ExecuteAsync(string[] arguments, CancellationToken cancellation) =>
        await CliWrap
            .Cli.Wrap("git")
            .WithArguments(arguments)
            .WithWorkingDirectory(root)
            // Without optional locks, "status" does not rewrite the index. A hook's variables would aim git at the
            // user's repository from any folder.
            .WithEnvironmentVariables(variables =>
                variables
                    .Set("GIT_OPTIONAL_LOCKS", "0")
                    .Set("GIT_DIR", null)
                    .Set("GIT_WORK_TREE", null)
                    .Set("GIT_INDEX_FILE", null)
            )
            .WithValidation(CommandResultValidation.None)
            .ExecuteBufferedAsync(Encoding.UTF8, cancellation);
}
