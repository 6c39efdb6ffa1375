using System.Collections.Concurrent;
using System.Security.Cryptography;
using System.Text.Json;
using System.Text.Json.Serialization;
using FlyDiag.Input.Caching;

namespace FlyDiag.Counting.DotNet;

/// <summary>
/// The cache of rewritten assemblies, keyed by the content of the original. A launch takes its own copies, so any entry
/// may be deleted at any time.
/// </summary>
internal sealed class RewriteCache(Cache cache)
{
    private const string AssemblyFileName = "counted.dll";
    private const string FunctionsFileName = "functions.json";

    /// <summary>
    /// A part of every key, because any change to the rewriting or to the agent makes every copy stale.
    /// </summary>
    private static readonly byte[] RewriterVersion = typeof(Agent).Module.ModuleVersionId.ToByteArray();

    /// <summary>
    /// Allows one rewrite for each core, because rewriting is CPU-bound and holds a whole assembly in memory.
    /// </summary>
    private static readonly SemaphoreSlim Cores = new(Environment.ProcessorCount);

    private static readonly JsonSerializerOptions Compact = new()
    {
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingDefault,
    };

    /// <summary>
    /// The table of functions of each assembly, by its key. The tables are large, so all launches share them.
    /// </summary>
    private readonly ConcurrentDictionary<string, Lazy<CountedFunction[]>> functionTables = [];

    /// <summary>Puts the rewritten <paramref name="source"/> at <paramref name="target"/>.</summary>
    /// <param name="isLibrary">Whether the assembly belongs to the class library instead of the subject.</param>
    /// <param name="rewriting">A callback that runs if the assembly is not yet in the cache.</param>
    public async Task CopyAsync(
        string source,
        string target,
        bool isLibrary,
        Action rewriting,
        CancellationToken cancellation
    )
    {
        var key = await KeyOfAsync(source, isLibrary, cancellation);
        using var entry = await cache.OpenAsync(CacheKind.Rewritten, key, cancellation);
        if (entry.IsEmpty)
        {
            rewriting();
            await RewriteAsync(source, entry.Folder, key, isLibrary, cancellation);
            entry.Seal();
        }

        File.Copy(Path.Combine(entry.Folder, AssemblyFileName), target);
        if (!isLibrary && !functionTables.ContainsKey(key))
        {
            var json = await File.ReadAllBytesAsync(Path.Combine(entry.Folder, FunctionsFileName), cancellation);
            functionTables.TryAdd(
                key,
                new Lazy<CountedFunction[]>(() => JsonSerializer.Deserialize<CountedFunction[]>(json)!)
            );
        }
    }

    /// <summary>
    /// Returns the functions of a subject's assembly, indexed by their numbers. The assembly must have been copied
    /// first.
    /// </summary>
    public CountedFunction[] FunctionsOf(string key) => functionTables[key].Value;

    private static async Task<string> KeyOfAsync(string source, bool isLibrary, CancellationToken cancellation)
    {
        await using var file = File.OpenRead(source);
        var contentHash = await SHA256.HashDataAsync(file, cancellation);
        var hasSymbols = File.Exists(Path.ChangeExtension(source, ".pdb"));
        byte[] keyBytes = [.. contentHash, .. RewriterVersion, Convert.ToByte(isLibrary), Convert.ToByte(hasSymbols)];
        return Convert.ToHexStringLower(SHA256.HashData(keyBytes), 0, 16);
    }

    private static async Task RewriteAsync(
        string source,
        string folder,
        string key,
        bool isLibrary,
        CancellationToken cancellation
    )
    {
        await Cores.WaitAsync(cancellation);
        try
        {
            await Task.Factory.StartNew(Rewrite, cancellation, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        }
        catch (Exception cause) when (cause is not (OperationCanceledException or CountingException))
        {
            throw new CountingException($"{source} cannot be rewritten: {cause.Message}", cause);
        }
        finally
        {
            Cores.Release();
        }

        void Rewrite()
        {
            var copy = Path.Combine(folder, AssemblyFileName);
            List<CountedFunction> functions = [];
            if (isLibrary)
            {
                LibraryRewriter.Rewrite(source, copy);
            }
            else
            {
                functions = SubjectRewriter.Rewrite(source, copy, key);
            }

            File.WriteAllBytes(
                Path.Combine(folder, FunctionsFileName),
                JsonSerializer.SerializeToUtf8Bytes(functions, Compact)
            );
        }
    }
}
