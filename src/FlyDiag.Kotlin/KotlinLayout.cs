using System.Text.RegularExpressions;

namespace FlyDiag.Kotlin;

/// <summary>Guesses from the folders around a Kotlin file where its project's sources and libraries are.</summary>
internal static partial class KotlinLayout
{
    private static readonly string[] LanguageFolders = ["kotlin", "java"];

    /// <summary>The last is where <c>mvn dependency:copy-dependencies</c> puts a project's libraries.</summary>
    private static readonly string[] LibraryFolders = ["libs", "lib", Path.Combine("target", "dependency")];

    /// <summary>Gives the folder that holds the sources which are compiled with this file.</summary>
    /// <param name="file">An absolute path.</param>
    public static string SourceRootOf(string file, string text)
    {
        var folder = new FileInfo(file).Directory!;
        if (Upwards(folder).FirstOrDefault(IsConventionalRoot) is not { } root)
        {
            return WithoutPackage(folder, text).FullName;
        }

        // Gradle and Maven compile src/main/kotlin together with src/main/java.
        var sourceSet = root.Parent!;
        var hasBoth = LanguageFolders.All(name => Directory.Exists(Path.Combine(sourceSet.FullName, name)));
        return hasBoth ? sourceSet.FullName : root.FullName;
    }

    /// <summary>Gives the folders of jars between the source root and the top of its repository or configuration.</summary>
    public static List<string> JarFoldersOf(string sourceRoot, string configFolder)
    {
        List<string> found = [];
        foreach (var folder in Upwards(new DirectoryInfo(sourceRoot)))
        {
            found.AddRange(LibraryFolders.Select(name => Path.Combine(folder.FullName, name)).Where(HoldsJars));
            if (folder.FullName == configFolder || Path.Exists(Path.Combine(folder.FullName, ".git")))
            {
                return found;
            }
        }

        // Without either boundary the search has left the project, and /lib is not one of its folders.
        return [];
    }

    private static bool HoldsJars(string folder) =>
        Directory.Exists(folder) && Directory.EnumerateFiles(folder, "*.jar", new EnumerationOptions()).Any();

    private static bool IsConventionalRoot(DirectoryInfo folder) =>
        LanguageFolders.Contains(folder.Name) && folder.Parent?.Parent?.Name == "src";

    /// <summary>Kotlin lets the folders leave out the start of a package's name, so its end is matched.</summary>
    private static DirectoryInfo WithoutPackage(DirectoryInfo folder, string text)
    {
        var package = Package().Match(KotlinEditPlace.CodeOf(text)).Groups[1].Value;
        var names = new Stack<string>(package.Split('.'));
        while (names.TryPop(out var name) && name == folder.Name && folder.Parent is { } parent)
        {
            folder = parent;
        }

        return folder;
    }

    private static IEnumerable<DirectoryInfo> Upwards(DirectoryInfo start)
    {
        for (var folder = start; folder is not null; folder = folder.Parent)
        {
            yield return folder;
        }
    }

    [GeneratedRegex(@"^[ \t]*package[ \t]+([\w.]+)", RegexOptions.Multiline)]
    private static partial Regex Package();
}
