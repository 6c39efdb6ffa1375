using System.Text.RegularExpressions;

namespace FlyDiag.Kotlin;

/// <summary>Guesses from the folders around a Kotlin file where its project's sources and libraries are.</summary>
internal static partial class KotlinLayout
{
    private static readonly string[] LanguageFolders = ["kotlin", "java"];

    /// <summary>
    /// The folders that usually hold a project's jars. The last is where <c>mvn dependency:copy-dependencies</c> puts
    /// them.
    /// </summary>
    private static readonly string[] LibraryFolders = ["libs", "lib", Path.Combine("target", "dependency")];

    /// <summary>Returns the folder that holds the sources which are compiled together with a file.</summary>
    /// <param name="file">The absolute path of the file.</param>
    public static string SourceRootOf(string file, string text)
    {
        var folder = new FileInfo(file).Directory!;
        if (SelfAndAncestors(folder).FirstOrDefault(IsConventionalRoot) is not { } root)
        {
            return FolderAbovePackage(folder, text).FullName;
        }

        // Gradle and Maven compile src/main/kotlin together with src/main/java.
        var sourceSet = root.Parent!;
        var hasBoth = LanguageFolders.All(name => Directory.Exists(Path.Combine(sourceSet.FullName, name)));
        return hasBoth ? sourceSet.FullName : root.FullName;
    }

    /// <summary>
    /// Returns the folders of jars that are found from the source root up to the repository's root or the
    /// configuration's folder, whichever comes first.
    /// </summary>
    public static List<string> JarFoldersOf(string sourceRoot, string configFolder)
    {
        List<string> found = [];
        foreach (var folder in SelfAndAncestors(new DirectoryInfo(sourceRoot)))
        {
            found.AddRange(LibraryFolders.Select(name => Path.Combine(folder.FullName, name)).Where(HoldsJars));
            if (folder.FullName == configFolder || Path.Exists(Path.Combine(folder.FullName, ".git")))
            {
                return found;
            }
        }

        // The search reached the root of the file system, so it may have found folders such as /lib that do not belong
        // to the project.
        return [];
    }

    private static bool HoldsJars(string folder) =>
        Directory.Exists(folder) && Directory.EnumerateFiles(folder, "*.jar", new EnumerationOptions()).Any();

    private static bool IsConventionalRoot(DirectoryInfo folder) =>
        LanguageFolders.Contains(folder.Name) && folder.Parent?.Parent?.Name == "src";

    /// <summary>
    /// Goes up from a file's folder past the folders that are named after its package. Kotlin allows the folders to
    /// omit the start of the package's name, so the name is matched from its end.
    /// </summary>
    private static DirectoryInfo FolderAbovePackage(DirectoryInfo folder, string text)
    {
        var package = PackageDirective().Match(KotlinEditPlace.CodeOf(text)).Groups[1].Value;
        var names = new Stack<string>(package.Split('.'));
        while (names.TryPop(out var name) && name == folder.Name && folder.Parent is { } parent)
        {
            folder = parent;
        }

        return folder;
    }

    private static IEnumerable<DirectoryInfo> SelfAndAncestors(DirectoryInfo start)
    {
        for (var folder = start; folder is not null; folder = folder.Parent)
        {
            yield return folder;
        }
    }

    [GeneratedRegex(@"^[ \t]*package[ \t]+([\w.]+)", RegexOptions.Multiline)]
    private static partial Regex PackageDirective();
}
