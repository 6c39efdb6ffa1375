using FlyDiag.Measuring;

namespace FlyDiag.Configuration;

/// <summary>Reads one <c>[[file]]</c> table of the configuration, and loads the files that it names.</summary>
internal static class UserFileReader
{
    /// <summary>
    /// This limit is far above the number of tabs that anybody has open, so a glob that matches more is a mistake.
    /// </summary>
    private const int MostAlsoOpen = 500;

    public static IReadOnlyList<string> Keys { get; } =
    ["path", "language", "line", "insert", "root", "expect", "also_open", "dependency"];

    public static UserFile Read(TomlSection section, string directory)
    {
        var name = section.Text("path") ?? throw section.Missing("path");
        var path = Path.GetFullPath(name, directory);
        var language = section.Text("language") ?? throw section.Missing("language");
        var text = section.ReadFile("path", path);
        var line = ReadLineNumber(section, name, text);
        var document = new Document(language, path, text, line, ReadTemplate(section, "insert"))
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
            : throw section.ErrorAt("root", $"{root}: no such folder");
    }

    private static Dependency? ReadDependency(TomlSection file, string directory, string measuredPath)
    {
        if (file.Section("dependency", ["path", "line", "define", "use"]) is not { } section)
        {
            return null;
        }

        var name = section.Text("path") ?? throw section.Missing("path");
        var path = Path.GetFullPath(name, directory);
        if (path == measuredPath)
        {
            throw section.ErrorAt("path", "the dependency must be another file");
        }

        var text = section.ReadFile("path", path);
        return new Dependency(
            path,
            text,
            ReadLineNumber(section, name, text),
            ReadTemplate(section, "define"),
            ReadTemplate(section, "use")
        );
    }

    private static List<OpenFile> ReadAlsoOpen(
        TomlSection section,
        string directory,
        string measuredPath,
        string language
    )
    {
        const string key = "also_open";
        var paths = (section.Texts(key) ?? [])
            .SelectMany(glob => section.MatchingFiles(key, glob, directory))
            .Distinct()
            .Where(path => path != measuredPath)
            .Order(StringComparer.Ordinal)
            .ToList();
        return paths.Count <= MostAlsoOpen
            ? paths.ConvertAll(path => new OpenFile(path, LanguageOf(path), section.ReadFile(key, path)))
            : throw section.ErrorAt(key, $"'{key}' matches {paths.Count} files, and the limit is {MostAlsoOpen}");

        string LanguageOf(string path) =>
            Path.GetExtension(path) == Path.GetExtension(measuredPath) ? language : LanguageIds.Of(path) ?? language;
    }

    /// <summary>
    /// Reads the 1-based line before which text is inserted. The line after the last is allowed, and means the end of
    /// the file.
    /// </summary>
    private static int ReadLineNumber(TomlSection section, string name, string text)
    {
        var line = section.PositiveInteger("line") ?? throw section.Missing("line");
        var lines = TextLines.Of(text).Length;
        return line <= lines + 1
            ? line
            : throw section.ErrorAt("line", $"'line' is {line}, but {name} has {lines} lines");
    }

    /// <summary>Reads a required line of source code, which must contain the placeholder for the marker.</summary>
    private static string ReadTemplate(TomlSection section, string key)
    {
        var text = section.Text(key) ?? throw section.Missing(key);
        if (!text.Contains(Document.MarkerPlaceholder, StringComparison.Ordinal))
        {
            throw section.ErrorAt(
                key,
                $"'{key}' must hold {Document.MarkerPlaceholder}, which becomes each sample's undefined name"
            );
        }

        return text;
    }
}
