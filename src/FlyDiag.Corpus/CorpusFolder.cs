using System.Text;
using FlyDiag.Input;

namespace FlyDiag.Corpus;

/// <summary>
/// Writes the corpus to a folder, and verifies such a folder. The folder holds the manifest, the small files and, on
/// request, the large files.
/// </summary>
public sealed class CorpusFolder(string root)
{
    /// <summary>Files of up to this many lines are always written. Larger files are written on request.</summary>
    private const int SmallLines = 100;

    /// <summary>
    /// The manifest and all source files. They are generated once, because that takes seconds and always has the same
    /// result.
    /// </summary>
    private static readonly Lazy<List<(string Path, string Text, bool Required)>> Contents = new(Generate);

    /// <summary>Writes the corpus, and returns the number of source files written, without the manifest.</summary>
    public int Write(bool includeLarge)
    {
        if (Directory.Exists(root) && Directory.EnumerateFileSystemEntries(root).Any() && !HoldsCorpus())
        {
            throw new InputException(
                $"{root}: holds files that are not a generated corpus; name an empty or new folder"
            );
        }

        // A large file that exists from an earlier write is written again, so that it cannot be out of date.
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

    /// <summary>
    /// Returns a message for each file that is missing, or whose bytes differ from what the generators produce.
    /// </summary>
    public IReadOnlyList<string> Differences()
    {
        if (!File.Exists(PathOf(CorpusManifest.FileName)))
        {
            throw new InputException($"{root}: no {CorpusManifest.FileName} to verify; 'flydiag corpus' writes one");
        }

        return [.. Contents.Value.Select(entry => Difference(entry.Path, entry.Text, entry.Required)).OfType<string>()];
    }

    /// <summary>
    /// Generates every file. The manifest comes first, so that a folder is recognised as a corpus even after a write
    /// was interrupted.
    /// </summary>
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

    /// <summary>
    /// Returns whether the folder has a corpus manifest. An empty one counts, because an interrupted write can leave
    /// it.
    /// </summary>
    private bool HoldsCorpus()
    {
        var manifest = PathOf(CorpusManifest.FileName);
        if (!File.Exists(manifest))
        {
            return false;
        }

        var text = TextFile.Read(manifest, Limits.DataFileBytes);
        return text.Length == 0 || text.Contains("\"edit_line\"", StringComparison.Ordinal);
    }

    private string PathOf(string path) => Path.Combine(root, path);
}
