using FlyDiag.Input;
using FlyDiag.Input.Caching;
using FlyDiag.Results;

namespace FlyDiag.Workflows.Git;

/// <summary>Fetches what a shallow or partial clone lacks from its remote, into the cache.</summary>
internal sealed class RemoteCopy(GitRepository repository, IProgressListener progress)
{
    /// <summary>Matches the settings that a CI system puts in its clone so that git can reach the remote.</summary>
    private const string AccessKeys = @"^(http|credential|url)\.|^core\.(sshcommand|askpass|gitproxy)$";

    private const string PromisorKeys = @"^remote\..*\.promisor$|^extensions\.partialclone$";

    private Task<GitCommand>? history;

    /// <summary>
    /// Returns a repository that has the remote's whole history and tags, without file contents, and that also sees the
    /// clone's own commits. The history is fetched only once.
    /// </summary>
    /// <exception cref="InputException">The remote cannot be reached.</exception>
    public Task<GitCommand> HistoryAsync(CancellationToken cancellation) => history ??= FetchAsync(cancellation);

    /// <summary>The repository with the fetched history, or null if this command has not fetched it.</summary>
    public GitCommand? FetchedHistory => history is { IsCompletedSuccessfully: true } ? history.Result : null;

    /// <summary>
    /// Returns the repository with the whole history. Returns null if the clone is not shallow, or if the remote cannot
    /// be reached.
    /// </summary>
    public async Task<GitCommand?> TryHistoryAsync(CancellationToken cancellation)
    {
        var isFirstTry = history is null;
        try
        {
            return (await repository.ShallowCommitsAsync(cancellation)).Length > 0
                ? await HistoryAsync(cancellation)
                : null;
        }
        catch (InputException failure)
        {
            if (isFirstTry)
            {
                progress.Warn(failure.Message);
            }

            return null;
        }
    }

    /// <summary>
    /// Returns the git settings with which another repository fetches missing files from the clone's remote on demand.
    /// There are none for a full clone, or for one without a remote.
    /// </summary>
    public async Task<List<(string Key, string Value)>> LazyFetchSettingsAsync(CancellationToken cancellation)
    {
        var promisors = await repository.SettingsAsync(PromisorKeys, cancellation);
        var isFullClone = promisors.Count == 0 && (await repository.ShallowCommitsAsync(cancellation)).Length == 0;
        var remote = (await repository.RemotesAsync(cancellation))
            .OrderByDescending(name =>
                promisors.Any(setting => setting.Key == $"remote.{name}.promisor" || setting.Value == name)
            )
            .FirstOrDefault();
        if (
            isFullClone
            || remote is null
            || await repository.Git.TryAsync(["config", "--get", $"remote.{remote}.url"], cancellation) is not { } url
        )
        {
            return [];
        }

        return
        [
            .. await repository.SettingsAsync(AccessKeys, cancellation),
            ("remote.source.url", AddressOf(url)),
            ("remote.source.promisor", "true"),
            ("remote.source.partialclonefilter", "blob:none"),
            // Work trees borrow these objects, so none may be pruned.
            ("gc.auto", "0"),
            ("maintenance.auto", "false"),
        ];
    }

    /// <summary>Returns the git settings that make the clone's first remote the origin of another repository.</summary>
    public async Task<List<(string Key, string Value)>> OriginSettingsAsync(CancellationToken cancellation)
    {
        var remote = (await repository.RemotesAsync(cancellation)).FirstOrDefault();
        var url = await repository.Git.TryAsync(["config", "--get", $"remote.{remote}.url"], cancellation);
        return
        [
            .. await repository.SettingsAsync(AccessKeys, cancellation),
            ("remote.origin.url", AddressOf(url ?? repository.Root)),
        ];
    }

    private async Task<GitCommand> FetchAsync(CancellationToken cancellation)
    {
        const string Problem = "this clone is shallow, and its history could not be fetched";
        var settings = await LazyFetchSettingsAsync(cancellation);
        if (settings.Count == 0)
        {
            throw new InputException($"{Problem}: it has no remote");
        }

        var url = settings.First(setting => setting.Key == "remote.source.url").Value;
        var name = Fingerprints.Of(RemoteAddress.ForWeb(url) ?? url);
        using var entry = await Cache.OfUser.OpenAsync(CacheKind.Remotes, name, cancellation);
        var copy = new GitCommand(entry.Folder);
        copy = copy with { Variables = copy.Variables.Add("GIT_DIR", copy.Folder) };
        progress.Note("Fetching the history that this shallow clone lacks, into the cache");
        await repository.InitAsync(copy, bare: true, cancellation);

        var fetching = copy.Fetching(settings);

        string[] fetch = ["fetch", "--quiet", "--filter=blob:none", "--update-shallow", "--prune", "source"];
        if (
            await fetching.RunAsync(
                [.. fetch, "+refs/heads/*:refs/heads/*", "+refs/tags/*:refs/tags/*"],
                cancellation
            ) is
            { IsSuccess: false } failed
        )
        {
            throw new InputException($"{Problem}: {failed.StandardError.Trim()}");
        }

        // The clone's own commits may be on no branch, like the trial merge of a pull request, so any that are still
        // missing are fetched by ID.
        foreach (var commit in await repository.ShallowCommitsAsync(cancellation))
        {
            if (await copy.TryResolveAsync(commit, cancellation) is null)
            {
                await fetching.RunAsync([.. fetch, $"+{commit}:refs/shallow/{commit}"], cancellation);
            }
        }

        entry.Seal();
        entry.KeepUntilExit();

        // The path is quoted, since the variable is a list and the path may contain the list's separator.
        var objects = (await repository.InternalPathAsync("objects", cancellation))
            .Replace("\\", "\\\\", StringComparison.Ordinal)
            .Replace("\"", "\\\"", StringComparison.Ordinal);
        return copy with { Variables = copy.Variables.Add("GIT_ALTERNATE_OBJECT_DIRECTORIES", $"\"{objects}\"") };
    }

    /// <summary>Returns the full path of a remote that is a folder on disk, and any other address unchanged.</summary>
    private string AddressOf(string url) =>
        Path.GetFullPath(url, repository.Root) is var onDisk && Directory.Exists(onDisk) ? onDisk : url;
}
