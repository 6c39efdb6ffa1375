using FlyDiag.Input;
using FlyDiag.Results;
using FlyDiag.Results.Storage;
using FlyDiag.Workflows.Git;

namespace FlyDiag.Workflows.Revisions;

/// <summary>
/// Makes a work tree's repository, which borrows the user's objects and fetches those that are not there.
/// </summary>
internal sealed class TreeCheckout(GitRepository source, RemoteCopy remote, string root)
{
    private readonly GitCommand tree = new(root);

    public FileFilters Filters => new(source, remote, tree);

    /// <summary>Makes the repository if there is none. Files that git does not track are left alone.</summary>
    public async Task SwitchToAsync(string commit, CancellationToken cancellation)
    {
        // The tags are written as a file, which a repository with reftables would not read.
        var withFiles = tree with { Variables = tree.Variables.Add("GIT_DEFAULT_REF_FORMAT", "files") };
        await source.InitAsync(withFiles, bare: false, cancellation);
        await LinkAsync(cancellation);

        var lazy = await remote.LazyFetchSettingsAsync(cancellation);

        // Git can leave out the files that it fails to read, and still exit with 0.
        var filtering = tree.Fetching([.. lazy, .. await Filters.SetUpAsync(cancellation)]);

        // Otherwise a file whose time was set back would be written again, though it is the same.
        await filtering.RunAsync(["update-index", "-q", "--refresh"], cancellation);
        var checkout = await filtering.RunAsync(["checkout", "--quiet", "--force", "--detach", commit], cancellation);
        if (!checkout.IsSuccess || (await tree.LinesAsync(["ls-files", "-z", "--deleted"], cancellation)).Length > 0)
        {
            throw new InputException(
                $"the files of {CommitIds.Abbreviate(commit)} could not all be read or fetched: "
                    + $"{checkout.StandardError.Trim()}"
            );
        }

        if (File.Exists(Path.Combine(root, ".gitmodules")))
        {
            // A submodule's relative address is resolved against this.
            var origin = await source.OriginAsync(cancellation) ?? source.Root;
            await tree.AskAsync(["config", "--", "remote.origin.url", origin], cancellation);
            await tree.Fetching(lazy)
                .AskAsync(["submodule", "--quiet", "update", "--init", "--recursive"], cancellation);
        }
    }

    /// <summary>
    /// Gives the tree the history and the tags as they are now, for builds that run <c>git describe</c>. It fetches
    /// nothing, so the tree of a shallow clone may be shallow too.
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
