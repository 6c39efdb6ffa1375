using System.Collections.Concurrent;
using System.Security.Cryptography;
using System.Text.Json;
using System.Text.Json.Serialization;
using FlyDiag.Input.Caching;

namespace FlyDiag.Counting.DotNet;

/// <summary>
/// Rewritten assemblies, by the content of the original. A launch takes copies, so any entry can go at any time.
/// </summary>
internal sealed class RewriteCache(Cache cache)
{
    private const string Assembly = "counted.dll";
    private const string Functions = "functions.json";

    /// <summary>Any change to the rewriting or to the agent makes every copy stale.</summary>
    private static readonly byte[] Rewriter = typeof(Agent).Module.ModuleVersionId.ToByteArray();

    /// <summary>Rewriting is all computation, and holds a whole assembly in memory.</summary>
    private static readonly SemaphoreSlim Cores = new(Environment.ProcessorCount);

    private static readonly JsonSerializerOptions Compact = new()
    {
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingDefault,
    };

    /// <summary>Launches read the same tables, which are large.</summary>
    private readonly ConcurrentDictionary<string, Lazy<CountedFunction[]>> tables = [];

    /// <summary>Puts the rewritten <paramref name="source"/> at <paramref name="target"/>.</summary>
    /// <param name="rewriting">Called if it was not in the cache.</param>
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

        File.Copy(Path.Combine(entry.Folder, Assembly), target);
        if (!isLibrary && !tables.ContainsKey(key))
        {
            var json = await File.ReadAllBytesAsync(Path.Combine(entry.Folder, Functions), cancellation);
            tables.TryAdd(key, new Lazy<CountedFunction[]>(() => JsonSerializer.Deserialize<CountedFunction[]>(json)!));
        }
    }

    /// <summary>The function of each number in an assembly that was copied.</summary>
    public CountedFunction[] FunctionsOf(string key) => tables[key].Value;

    private static async Task<string> KeyOfAsync(string source, bool isLibrary, CancellationToken cancellation)
    {
        await using var file = File.OpenRead(source);
        var content = await SHA256.HashDataAsync(file, cancellation);
        var hasSymbols = File.Exists(Path.ChangeExtension(source, ".pdb"));
        byte[] all = [.. content, .. Rewriter, Convert.ToByte(isLibrary), Convert.ToByte(hasSymbols)];
        return Convert.ToHexStringLower(SHA256.HashData(all), 0, 16);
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
            var copy = Path.Combine(folder, Assembly);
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
                Path.Combine(folder, Functions),
                JsonSerializer.SerializeToUtf8Bytes(functions, Compact)
            );
        }
    }
}
