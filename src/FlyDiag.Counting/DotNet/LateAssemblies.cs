namespace FlyDiag.Counting.DotNet;

/// <summary>
/// Answers <see cref="Agent.CopyOf"/>: rewrites what the subject loads by its path, such as analyzers, when it asks.
/// </summary>
internal sealed class LateAssemblies(string folder, string scratch, RewriteCache cache, Action rewriting)
{
    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(20);

    private readonly Dictionary<string, string> copies = [];

    /// <summary>Why an assembly was loaded as it is, and so is missing from the counts.</summary>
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

                await Task.Delay(Interval, cancellation);
            }
        }
        catch (Exception cause) when (cause is IOException or OperationCanceledException)
        {
            // As a rule the launch is over, and nobody reads this.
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
            var own = Directory.CreateDirectory(Path.Combine(scratch, "late", $"{copies.Count}"));
            var copy = Path.Combine(own.FullName, Path.GetFileName(path));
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
