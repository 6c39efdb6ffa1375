using System.Reflection;
using FlyDiag.Input;
using FlyDiag.Workflows.Git;

namespace FlyDiag.Workflows.GitHub;

/// <summary>Where a workflow gets this tool from, and at which commit.</summary>
internal sealed record ToolSource(string Address, string Commit)
{
    /// <summary>A runner cannot fetch from a folder of this machine.</summary>
    public bool IsOnDisk => RemoteAddress.ForWeb(Address) is null;

    /// <param name="given">For this git URL, its newest commit is taken. Null means this tool's own source.</param>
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
                $"'{AddressOf(given)}' is no git repository that can be read: {listed.Complaint}"
            );
    }

    /// <summary>The tool either runs from its checkout, or was given the two facts when it was packed.</summary>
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

        var facts = Assembly
            .GetEntryAssembly()!
            .GetCustomAttributes<AssemblyMetadataAttribute>()
            .ToLookup(fact => fact.Key, fact => fact.Value);
        return
            (facts["SourceAddress"].FirstOrDefault(), facts["SourceCommit"].FirstOrDefault())
                is ({ Length: > 0 } address, { Length: > 0 } commit)
            ? new ToolSource(AddressOf(address), commit)
            : null;
    }

    /// <summary>A workflow is public, and its runner has no keys, so it gets the web address without credentials.</summary>
    private static string AddressOf(string remote) =>
        RemoteAddress.ForWeb(remote) ?? (Directory.Exists(remote) ? Path.GetFullPath(remote) : remote);
}
