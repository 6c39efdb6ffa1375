using System.Text.Json;
using System.Text.Json.Serialization;

namespace FlyDiag.Input.Caching;

/// <summary>
/// Records that a cache entry was completed, and which files it held at that time. An entry without a seal is never
/// used.
/// </summary>
/// <param name="Content">The name of the entry's subfolder that holds the files.</param>
/// <param name="Source">
/// The path that the entry was made from, if any. The entry is useless once that path is gone.
/// </param>
internal sealed record EntrySeal(string Content, long Bytes, string? Source)
{
    private const string SealFile = "seal.json";

    /// <summary>
    /// The list of files is stored apart from the seal, because the list can be large and a trim reads every seal.
    /// </summary>
    private const string ListingFile = "files.json";

    private static readonly JsonSerializerOptions Strict = new()
    {
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
    };

    /// <summary>
    /// The time at which the entry was last used, which is kept as the write time of the seal's file.
    /// </summary>
    [JsonIgnore]
    public DateTime LastUsed { get; private init; }

    /// <summary>Reads an entry's seal. Returns null if the seal is missing or damaged.</summary>
    public static EntrySeal? Of(string entry)
    {
        var path = Path.Combine(entry, SealFile);
        if (Read<EntrySeal>(path) is not { Content.Length: > 0 } seal || !seal.Content.All(char.IsAsciiHexDigit))
        {
            return null;
        }

        return seal with
        {
            LastUsed = File.GetLastWriteTimeUtc(path),
        };
    }

    /// <summary>Seals the entry whose files are in the folder <paramref name="content"/>.</summary>
    public static EntrySeal Write(string content, string? source)
    {
        var entry = Path.GetDirectoryName(content)!;
        var files = FolderListing.Of(content);

        // Git's own files are not part of the listing, but they do count towards the size.
        var gitFiles = FolderListing.Of(Path.Combine(content, ".git"));
        var seal = new EntrySeal(Path.GetFileName(content), files.Concat(gitFiles).Sum(file => file.Bytes), source);
        File.WriteAllBytes(Path.Combine(entry, ListingFile), JsonSerializer.SerializeToUtf8Bytes(files));
        File.WriteAllBytes(Path.Combine(entry, SealFile), JsonSerializer.SerializeToUtf8Bytes(seal));
        return seal;
    }

    public static void Delete(string entry) => File.Delete(Path.Combine(entry, SealFile));

    public static void MarkUsed(string entry) =>
        File.SetLastWriteTimeUtc(Path.Combine(entry, SealFile), DateTime.UtcNow);

    /// <summary>
    /// Returns whether every recorded file is unchanged. New files are allowed, because a server may keep a cache of
    /// its own beside its program.
    /// </summary>
    public bool Matches(string entry)
    {
        var content = Path.Combine(entry, Content);
        return Directory.Exists(content)
            && Read<List<ListedFile>>(Path.Combine(entry, ListingFile)) is { } recorded
            && FolderListing.Of(content).ToHashSet().IsSupersetOf(recorded);
    }

    private static T? Read<T>(string path)
        where T : class
    {
        try
        {
            return JsonSerializer.Deserialize<T>(File.ReadAllBytes(path), Strict);
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException or JsonException)
        {
            return null;
        }
    }
}
