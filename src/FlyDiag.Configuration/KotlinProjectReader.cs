using System.IO.Compression;

namespace FlyDiag.Configuration;

/// <summary>Reads the keys <c>project</c> and <c>classpath</c> of a Kotlin subject, as absolute paths.</summary>
internal static class KotlinProjectReader
{
    private static readonly string[] SourcePatterns = ["*.kt", "*.java"];
    private static readonly EnumerationOptions AtAnyDepth = new() { RecurseSubdirectories = true };

    public static string? Folder(TomlSection section, string directory)
    {
        const string key = "project";
        if (section.Text(key) is not { } given)
        {
            return null;
        }

        var folder = FullPath(section, key, given, directory);
        if (!Directory.Exists(folder))
        {
            var problem = File.Exists(folder) ? "is a file" : "no such folder";
            throw section.ErrorAt(key, $"{folder}: {problem}; a Kotlin '{key}' is a folder of sources");
        }

        return SourcePatterns.Any(pattern => Directory.EnumerateFiles(folder, pattern, AtAnyDepth).Any())
            ? folder
            : throw section.ErrorAt(key, $"{folder}: holds no Kotlin or Java sources");
    }

    /// <summary>
    /// Returns the jars and class folders in the configured order, because a class is loaded from the first entry that
    /// contains it.
    /// </summary>
    public static List<string> ClassPath(TomlSection section, string directory)
    {
        const string key = "classpath";
        List<string> entries = [];
        foreach (var given in section.Texts(key) ?? [])
        {
            var path = FullPath(section, key, given, directory);
            if (Directory.Exists(path))
            {
                if (!Directory.EnumerateFiles(path, "*.class", AtAnyDepth).Any())
                {
                    throw section.ErrorAt(key, $"{path}: holds no classes; for its jars, add /*.jar");
                }

                entries.Add(path);
                continue;
            }

            // The compiler would silently ignore a file that is not a jar, and then report false errors.
            foreach (var file in section.MatchingFiles(key, given, directory).Order(StringComparer.Ordinal))
            {
                entries.Add(IsJar(file) ? file : throw section.ErrorAt(key, $"{file}: is not a readable jar"));
            }
        }

        return [.. entries.Distinct()];
    }

    private static string FullPath(TomlSection section, string key, string given, string directory) =>
        given.Length == 0 || given.Contains('\0')
            ? throw section.ErrorAt(key, $"'{key}' holds a text that is not a path")
            : Path.TrimEndingDirectorySeparator(Path.GetFullPath(given, directory));

    private static bool IsJar(string file)
    {
        if (!file.EndsWith(".jar", StringComparison.OrdinalIgnoreCase))
        {
            return false;
        }

        try
        {
            ZipFile.OpenRead(file).Dispose();
            return true;
        }
        catch (Exception failure) when (failure is InvalidDataException or IOException or UnauthorizedAccessException)
        {
            return false;
        }
    }
}
