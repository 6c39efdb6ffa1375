using System.Collections.Concurrent;
using System.Security.Cryptography;
using System.Text.Json;
using System.Text.Json.Serialization;
using FlyDiag.Input;

namespace FlyDiag.Counting.DotNet;

/// <summary>
/// Rewritten assemblies, by the content of the original. A launch takes copies, so any entry can go at any time.
/// </summary>
internal sealed class RewriteCache(string folder, long mostBytes = 1000L * Limits.Megabyte)
{
    private const string Assembly = ".dll";
    private const string Functions = ".functions";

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
        var entry = Path.Combine(folder, key);
        using (await UserCache.LockAsync(LockOf(key), cancellation))
        {
            if (!File.Exists(entry + Assembly) || !File.Exists(entry + Functions))
            {
                rewriting();
                await RewriteAsync(source, key, isLibrary, cancellation);
            }

            File.SetLastWriteTimeUtc(entry + Assembly, DateTime.UtcNow);
            File.Copy(entry + Assembly, target);
            if (!isLibrary && !tables.ContainsKey(key))
            {
                var json = await File.ReadAllBytesAsync(entry + Functions, cancellation);
                tables.TryAdd(
                    key,
                    new Lazy<CountedFunction[]>(() => JsonSerializer.Deserialize<CountedFunction[]>(json)!)
                );
            }
        }
    }

    /// <summary>The function of each number in an assembly that was copied.</summary>
    public CountedFunction[] FunctionsOf(string key) => tables[key].Value;

    /// <summary>Removes what was used longest ago, until the rest fits.</summary>
    public void Trim()
    {
        var entries = new DirectoryInfo(folder)
            .EnumerateFiles()
            .GroupBy(file => Path.GetFileNameWithoutExtension(file.Name))
            .OrderByDescending(files => files.Max(file => file.LastWriteTimeUtc));
        var bytes = 0L;
        foreach (var files in entries)
        {
            bytes += files.Sum(file => file.Exists ? file.Length : 0);
            using var held = bytes > mostBytes ? UserCache.TryLock(LockOf(files.Key)) : null;
            if (held is not null)
            {
                files.ToList().ForEach(file => file.Delete());
            }
        }
    }

    private static async Task<string> KeyOfAsync(string source, bool isLibrary, CancellationToken cancellation)
    {
        await using var file = File.OpenRead(source);
        var content = await SHA256.HashDataAsync(file, cancellation);
        var hasSymbols = File.Exists(Path.ChangeExtension(source, ".pdb"));
        byte[] all = [.. content, .. Rewriter, Convert.ToByte(isLibrary), Convert.ToByte(hasSymbols)];
        return Convert.ToHexStringLower(SHA256.HashData(all), 0, 16);
    }

    /// <summary>Entries share a fixed set of locks, since a lock's file can never be removed safely.</summary>
    private string LockOf(string key) => Path.Combine(folder, "locks", key[..Math.Min(key.Length, 2)]);

    private async Task RewriteAsync(string source, string key, bool isLibrary, CancellationToken cancellation)
    {
        var entry = Path.Combine(folder, key);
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
            // The assembly comes last and at once, so that an entry which has it is whole.
            File.Delete(entry + Assembly);
            List<CountedFunction> functions = [];
            if (isLibrary)
            {
                LibraryRewriter.Rewrite(source, entry + ".draft");
            }
            else
            {
                functions = SubjectRewriter.Rewrite(source, entry + ".draft", key);
            }

            File.WriteAllBytes(entry + Functions, JsonSerializer.SerializeToUtf8Bytes(functions, Compact));
            File.Move(entry + ".draft", entry + Assembly);
        }
    }
}
