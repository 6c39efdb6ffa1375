using System.Text;
using FlyDiag.Input;

namespace FlyDiag.Corpus;

/// <summary>The corpus on disk: the manifest, the small files, and the large ones where they were asked for.</summary>
public sealed class CorpusFolder(string root)
{
    /// <summary>Files of this size are always written; larger ones on demand.</summary>
    private const int SmallLines = 100;

    /// <summary>Generating every file takes seconds, and always gives the same.</summary>
    private static readonly Lazy<List<(string Path, string Text, bool Required)>> Contents = new(Generate);

    /// <summary>Returns the number of source files written.</summary>
    public int Write(bool includeLarge)
    {
        if (Directory.Exists(root) && Directory.EnumerateFileSystemEntries(root).Any() && !HoldsCorpus())
        {
            throw new InputException(
                $"{root}: holds files that are not a generated corpus; name an empty or new folder"
            );
        }

        // A large file from an earlier write must not be left stale.
        var wanted = Contents
            .Value.Where(entry => entry.Required || includeLarge || File.Exists(PathOf(entry.Path)))
            .ToList();
        foreach (var (path, text, _) in wanted)
        {
            Directory.CreateDirectory(Path.GetDirectoryName(PathOf(path))!);
            File.WriteAllText(PathOf(path), text);
        }

        return wanted.Count - 1;
    }

    /// <summary>One line for each file that is missing or is not, byte for byte, what the generators produce.</summary>
    public IReadOnlyList<string> Differences()
    {
        if (!File.Exists(PathOf(CorpusManifest.FileName)))
        {
            throw new InputException($"{root}: no {CorpusManifest.FileName} to verify; 'flydiag corpus' writes one");
        }

        return [.. Contents.Value.Select(entry => Difference(entry.Path, entry.Text, entry.Required)).OfType<string>()];
    }

    /// <summary>The manifest comes first, so that a folder is known as ours even after a write was cut short.</summary>
    private static List<(string Path, string Text, bool Required)> Generate()
    {
        var files = (
            from language in CorpusLanguages.All
            from shape in language.Shapes
            from lines in language.Sizes
            select (
                Path: FormattableString.Invariant(
                    $"{language.Id}/{shape}-{lines}{Path.GetExtension(language.FileName)}"
                ),
                File: language.Generate(shape, lines)
            )
        ).ToList();
        return
        [
            (CorpusManifest.FileName, CorpusManifest.Of(files), true),
            .. files.Select(entry => (entry.Path, entry.File.Text, entry.File.Lines <= SmallLines)),
        ];
    }

    private string? Difference(string path, string text, bool required)
    {
        var stored = new FileInfo(PathOf(path));
        if (!stored.Exists)
        {
            return required ? $"{path} is missing" : null;
        }

        var bytes = Encoding.UTF8.GetBytes(text);
        return stored.Length == bytes.Length && File.ReadAllBytes(stored.FullName).AsSpan().SequenceEqual(bytes)
            ? null
            : $"{path} differs";
    }

    private bool HoldsCorpus() =>
        PathOf(CorpusManifest.FileName) is var manifest
        && File.Exists(manifest)
        && TextFile.Read(manifest, Limits.DataFileBytes) is var text
        && (text.Length == 0 || text.Contains("\"edit_line\"", StringComparison.Ordinal));

    private string PathOf(string path) => Path.Combine(root, path);
}
