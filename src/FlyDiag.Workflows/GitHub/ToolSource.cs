using System.Reflection;
using FlyDiag.Input;
using FlyDiag.Workflows.Git;

namespace FlyDiag.Workflows.GitHub;

/// <summary>The repository and commit from which a GitHub workflow installs this tool.</summary>
internal sealed record ToolSource(string Address, string Commit)
{
    /// <summary>Whether the address is a folder on this machine, from which a runner cannot fetch.</summary>
    public bool IsOnDisk => RemoteAddress.ForWeb(Address) is null;

    /// <param name="given">
    /// A git URL, whose newest commit is used, or null for the source that this tool was built from.
    /// </param>
    public static async Task<ToolSource> FindAsync(string? given, CancellationToken cancellation)
    {
        if (given is null)
        {
            return await OwnAsync(cancellation)
                ?? throw new InputException(
                    "this flydiag does not know where it was built from; give its git URL: flydiag init --github URL"
                );
        }

        var git = new GitCommand(Environment.CurrentDirectory).Fetching([]);
        var listed = await git.RunAsync(["ls-remote", "--exit-code", "--", given, "HEAD"], cancellation);
        return listed.IsSuccess
            ? new ToolSource(AddressOf(given), listed.StandardOutput.Split('\t')[0])
            : throw new InputException(
                $"'{AddressOf(given)}' is no git repository that can be read: {listed.OutputExcerpt}"
            );
    }

    /// <summary>
    /// Returns the source of the running tool, or null if that is unknown. The tool either runs from its own checkout,
    /// or had the address and the commit recorded in its assembly when it was packed.
    /// </summary>
    private static async Task<ToolSource?> OwnAsync(CancellationToken cancellation)
    {
        if (Environment.GetEnvironmentVariable("FLYDIAG_BUILT_FROM") is { } root)
        {
            var checkout = new GitRepository(root);
            var head = await checkout.Git.TryResolveAsync("HEAD", cancellation);
            return head is null
                ? null
                : new ToolSource(AddressOf(await checkout.OriginAsync(cancellation) ?? root), head);
        }

        var metadata = Assembly
            .GetEntryAssembly()!
            .GetCustomAttributes<AssemblyMetadataAttribute>()
            .ToLookup(attribute => attribute.Key, attribute => attribute.Value);
        return
            (metadata["SourceAddress"].FirstOrDefault(), metadata["SourceCommit"].FirstOrDefault())
                is ({ Length: > 0 } address, { Length: > 0 } commit)
            ? new ToolSource(AddressOf(address), commit)
            : null;
    }

    /// <summary>
    /// Returns the address to write into a workflow. That is the web address without credentials, since a workflow is
    /// public and its runner has no keys.
    /// </summary>
    private static string AddressOf(string remote) =>
        RemoteAddress.ForWeb(remote) ?? (Directory.Exists(remote) ? Path.GetFullPath(remote) : remote);
}
