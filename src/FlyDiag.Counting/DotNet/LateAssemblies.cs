namespace FlyDiag.Counting.DotNet;

/// <summary>
/// Rewrites the assemblies that the subject loads while it runs, such as analyzers, when <see cref="Agent.CopyOf"/>
/// asks for them. A question is a file with the path of an assembly, and its answer has the path to load instead.
/// </summary>
/// <param name="rewriting">A callback that runs for each assembly that is not yet in the cache.</param>
internal sealed class LateAssemblies(string folder, string scratch, RewriteCache cache, Action rewriting)
{
    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(20);

    private readonly Dictionary<string, string> copies = [];

    /// <summary>
    /// The reason why an assembly could not be rewritten, and so is missing from the counts, or null.
    /// </summary>
    public string? Failure { get; private set; }

    public async Task ServeAsync(CancellationToken cancellation)
    {
        try
        {
            while (true)
            {
                foreach (var question in Directory.GetFiles(folder, "*" + Agent.Question))
                {
                    var copy = await CopyOfAsync(await File.ReadAllTextAsync(question, cancellation), cancellation);
                    await File.WriteAllTextAsync(question, copy, cancellation);
                    File.Move(question, Path.ChangeExtension(question, Agent.Answer));
                }

                await Task.Delay(PollInterval, cancellation);
            }
        }
        catch (Exception cause) when (cause is IOException or OperationCanceledException)
        {
            // This usually means that the launch is over, in which case nothing reads the failure.
            Failure ??= cause.Message;
        }
    }

    private async Task<string> CopyOfAsync(string path, CancellationToken cancellation)
    {
        if (copies.TryGetValue(path, out var known))
        {
            return known;
        }

        if (!AssemblyFile.NeedsRewriting(path))
        {
            return path;
        }

        try
        {
            var copyFolder = Directory.CreateDirectory(Path.Combine(scratch, "late", $"{copies.Count}"));
            var copy = Path.Combine(copyFolder.FullName, Path.GetFileName(path));
            await cache.CopyAsync(path, copy, isLibrary: false, rewriting, cancellation);
            return copies[path] = copy;
        }
        catch (Exception cause) when (cause is CountingException or IOException or UnauthorizedAccessException)
        {
            Failure ??= cause.Message;
            return copies[path] = path;
        }
    }
}
