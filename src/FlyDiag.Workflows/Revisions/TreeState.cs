using System.Security.Cryptography;
using FlyDiag.Input;
using FlyDiag.Results;
using FlyDiag.Results.Storage;
using FlyDiag.Workflows.Git;

namespace FlyDiag.Workflows.Revisions;

/// <summary>A work tree's files as its checkout and builds left them, so that a cached tree can be verified.</summary>
internal sealed class TreeState(string root)
{
    private readonly GitCommand git = new(root);

    /// <summary>The fingerprint of the tracked files, then the name of every other file.</summary>
    public string StampPath => Path.Combine(root, ".git", "flydiag-state");

    public async Task RecordAsync(CancellationToken cancellation)
    {
        var others = await git.AskAsync(["ls-files", "-z", "--others"], cancellation);
        AtomicFile.Write(StampPath, $"{await FingerprintAsync(cancellation)}\0{others}");
    }

    /// <summary>New files do no harm: a server may keep a cache beside itself.</summary>
    public async Task<bool> IsAsRecordedAsync(CancellationToken cancellation)
    {
        if (!File.Exists(StampPath))
        {
            return false;
        }

        var recorded = (await File.ReadAllTextAsync(StampPath, cancellation)).Split(
            '\0',
            StringSplitOptions.RemoveEmptyEntries
        );
        try
        {
            return recorded is [var fingerprint, .. var others]
                && fingerprint == await FingerprintAsync(cancellation)
                && others.All(path => Path.Exists(Path.Combine(root, path)));
        }
        catch (InputException)
        {
            return false;
        }
    }

    public static string Digest(string path)
    {
        var file = new FileInfo(path);
        if (file.LinkTarget is not null || !file.Exists)
        {
            return file.LinkTarget ?? "";
        }

        using var content = file.OpenRead();
        return $"{(int)file.UnixFileMode} {Convert.ToHexString(SHA256.HashData(content))}";
    }

    private async Task<string> FingerprintAsync(CancellationToken cancellation)
    {
        var changed = await git.LinesAsync(
            ["status", "--porcelain", "-z", "--no-renames", "--untracked-files=no"],
            cancellation
        );
        var contents = changed.Select(entry => entry + Digest(Path.Combine(root, entry["XY ".Length..])));
        return Fingerprints.Of(await git.AskAsync(["rev-parse", "HEAD"], cancellation), contents);
    }
}
