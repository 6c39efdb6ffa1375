using FlyDiag.Measuring;

namespace FlyDiag.Configuration;

/// <summary>Reads one <c>[[file]]</c>, and the files that it names.</summary>
internal static class FileReader
{
    /// <summary>Far more tabs than anybody has open; a wider glob is a mistake.</summary>
    private const int MostAlsoOpen = 500;

    public static IReadOnlyList<string> Keys { get; } =
    ["path", "language", "line", "insert", "root", "expect", "also_open", "dependency"];

    public static UserFile Read(TomlSection section, string directory)
    {
        var name = section.Text("path") ?? throw section.Missing("path");
        var path = Path.GetFullPath(name, directory);
        var language = section.Text("language") ?? throw section.Missing("language");
        var text = section.ReadFile("path", path);
        var document = new Document(language, path, text, LineIn(section, name, text), Template(section, "insert"))
        {
            Expect = section.Text("expect"),
            AlsoOpen = ReadAlsoOpen(section, directory, path, language),
            Dependency = ReadDependency(section, directory, path),
        };
        var root = section.Text("root") is { } given
            ? Path.TrimEndingDirectorySeparator(Path.GetFullPath(given, directory))
            : ProjectRoot.Of(path, directory);
        return Directory.Exists(root)
            ? new UserFile(name.Replace('\\', '/'), document, root)
            : throw section.Mistake("root", $"{root}: no such folder");
    }

    private static Dependency? ReadDependency(TomlSection file, string directory, string ownPath)
    {
        if (file.Section("dependency", ["path", "line", "define", "use"]) is not { } section)
        {
            return null;
        }

        var name = section.Text("path") ?? throw section.Missing("path");
        var path = Path.GetFullPath(name, directory);
        var text =
            path != ownPath
                ? section.ReadFile("path", path)
                : throw section.Mistake("path", "the dependency must be another file");
        return new Dependency(
            path,
            text,
            LineIn(section, name, text),
            Template(section, "define"),
            Template(section, "use")
        );
    }

    private static List<OpenFile> ReadAlsoOpen(TomlSection section, string directory, string ownPath, string language)
    {
        const string key = "also_open";
        var paths = (section.Texts(key) ?? [])
            .SelectMany(glob => section.MatchingFiles(key, glob, directory))
            .Distinct()
            .Where(path => path != ownPath)
            .Order(StringComparer.Ordinal)
            .ToList();
        return paths.Count <= MostAlsoOpen
            ? paths.ConvertAll(path => new OpenFile(path, LanguageOf(path), section.ReadFile(key, path)))
            : throw section.Mistake(key, $"'{key}' matches {paths.Count} files, and the limit is {MostAlsoOpen}");

        string LanguageOf(string path) =>
            Path.GetExtension(path) == Path.GetExtension(ownPath) ? language : LanguageIds.Of(path) ?? language;
    }

    private static int LineIn(TomlSection section, string name, string text)
    {
        var line = section.LineNumber("line") ?? throw section.Missing("line");
        var lines = TextLines.Of(text).Length;
        return line <= lines + 1
            ? line
            : throw section.Mistake("line", $"'line' is {line}, but {name} has {lines} lines");
    }

    private static string Template(TomlSection section, string key) =>
        (section.Text(key) ?? throw section.Missing(key)) is var text
        && text.Contains(Document.MarkerPlaceholder, StringComparison.Ordinal)
            ? text
            : throw section.Mistake(
                key,
                $"'{key}' must hold {Document.MarkerPlaceholder}, which becomes each sample's undefined name"
            );
}
