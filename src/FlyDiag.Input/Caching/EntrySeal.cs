using System.Text.Json;
using System.Text.Json.Serialization;

namespace FlyDiag.Input.Caching;

/// <summary>Says that an entry was finished, and what it held then. An entry without a seal is never used.</summary>
/// <param name="Content">It is the name of the entry's folder that holds the files.</param>
/// <param name="Source">The entry was made from this path, and is of no use once that is gone.</param>
internal sealed record EntrySeal(string Content, long Bytes, string? Source)
{
    private const string SealFile = "seal.json";

    /// <summary>The listing has a file of its own, since a trim reads every seal and a listing can be large.</summary>
    private const string ListingFile = "files.json";

    private static readonly JsonSerializerOptions Strict = new()
    {
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
    };

    [JsonIgnore]
    public DateTime LastUsed { get; private init; }

    /// <summary>Gives null where the seal is missing or damaged.</summary>
    public static EntrySeal? Of(string entry)
    {
        var path = Path.Combine(entry, SealFile);
        return Read<EntrySeal>(path) is { Content.Length: > 0 } seal && seal.Content.All(char.IsAsciiHexDigit)
            ? seal with
            {
                LastUsed = File.GetLastWriteTimeUtc(path),
            }
            : null;
    }

    public static EntrySeal Write(string content, string? source)
    {
        var (entry, files) = (Path.GetDirectoryName(content)!, FolderListing.Of(content));
        var gitFiles = FolderListing.Of(Path.Combine(content, ".git"));
        var seal = new EntrySeal(Path.GetFileName(content), files.Concat(gitFiles).Sum(file => file.Bytes), source);
        File.WriteAllBytes(Path.Combine(entry, ListingFile), JsonSerializer.SerializeToUtf8Bytes(files));
        File.WriteAllBytes(Path.Combine(entry, SealFile), JsonSerializer.SerializeToUtf8Bytes(seal));
        return seal;
    }

    public static void Break(string entry) => File.Delete(Path.Combine(entry, SealFile));

    public static void MarkUsed(string entry) =>
        File.SetLastWriteTimeUtc(Path.Combine(entry, SealFile), DateTime.UtcNow);

    /// <summary>
    /// Says whether each file is as it was. New ones do no harm: a server may keep a cache beside itself.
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
