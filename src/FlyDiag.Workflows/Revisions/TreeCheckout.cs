using FlyDiag.Input;
using FlyDiag.Results;
using FlyDiag.Results.Storage;
using FlyDiag.Workflows.Git;

namespace FlyDiag.Workflows.Revisions;

/// <summary>
/// Creates a work tree's git repository and checks commits out in it. The repository borrows the user's objects, and
/// fetches those that the user's clone lacks.
/// </summary>
internal sealed class TreeCheckout(GitRepository source, RemoteCopy remote, string root)
{
    private readonly GitCommand tree = new(root);

    public FileFilters Filters => new(source, remote, tree);

    /// <summary>
    /// Checks out a commit, and first creates the repository if there is none. Files that git does not track are left
    /// alone.
    /// </summary>
    public async Task SwitchToAsync(string commit, CancellationToken cancellation)
    {
        // The tags are written directly to packed-refs, which a repository with reftables would not read.
        var withFiles = tree with { Variables = tree.Variables.Add("GIT_DEFAULT_REF_FORMAT", "files") };
        await source.InitAsync(withFiles, bare: false, cancellation);
        await LinkAsync(cancellation);

        var lazyFetchSettings = await remote.LazyFetchSettingsAsync(cancellation);

        var filtering = tree.Fetching([.. lazyFetchSettings, .. await Filters.SetUpAsync(cancellation)]);

        // Without a refresh of the index, git would rewrite an unchanged file whose write time was set back.
        await filtering.RunAsync(["update-index", "-q", "--refresh"], cancellation);
        var checkout = await filtering.RunAsync(["checkout", "--quiet", "--force", "--detach", commit], cancellation);

        // Git can leave out the files that it fails to read, and still exit with 0.
        if (!checkout.IsSuccess || (await tree.LinesAsync(["ls-files", "-z", "--deleted"], cancellation)).Length > 0)
        {
            throw new InputException(
                $"the files of {CommitIds.Abbreviate(commit)} could not all be read or fetched: "
                    + $"{checkout.StandardError.Trim()}"
            );
        }

        if (File.Exists(Path.Combine(root, ".gitmodules")))
        {
            // Git resolves a submodule's relative address against the origin's URL.
            var origin = await source.OriginAsync(cancellation) ?? source.Root;
            await tree.AskAsync(["config", "--", "remote.origin.url", origin], cancellation);
            await tree.Fetching(lazyFetchSettings)
                .AskAsync(["submodule", "--quiet", "update", "--init", "--recursive"], cancellation);
        }
    }

    /// <summary>
    /// Makes the current history and tags visible in the work tree, for builds that run <c>git describe</c>. Nothing is
    /// fetched, so the work tree of a shallow clone may be shallow too.
    /// </summary>
    public async Task LinkAsync(CancellationToken cancellation)
    {
        var history = remote.FetchedHistory;
        List<string> objects = [await source.InternalPathAsync("objects", cancellation)];
        string[] listTags = ["for-each-ref", "--format=%(objectname) %(refname)", "refs/tags"];
        List<string> tags = [.. await source.Git.LinesAsync(listTags, cancellation)];
        var shallow = await source.InternalPathAsync("shallow", cancellation);
        if (history is not null)
        {
            objects.Add(Path.Combine(history.Folder, "objects"));
            tags.AddRange(await history.LinesAsync(listTags, cancellation));
            shallow = Path.Combine(history.Folder, "shallow");
        }

        Write("objects/info/alternates", objects);
        Write("packed-refs", tags.DistinctBy(line => line.Split(' ')[1]));
        File.Delete(Path.Combine(root, ".git", "shallow"));
        if (File.Exists(shallow))
        {
            File.Copy(shallow, Path.Combine(root, ".git", "shallow"));
        }
    }

    private void Write(string name, IEnumerable<string> lines) =>
        AtomicFile.Write(Path.Combine(root, ".git", name), string.Concat(lines.Select(line => line + "\n")));
}
