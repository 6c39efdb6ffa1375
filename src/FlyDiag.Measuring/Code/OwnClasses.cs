using System.IO.Compression;
using System.Text.RegularExpressions;

namespace FlyDiag.Measuring.Code;

/// <summary>
/// Finds the JVM classes of the user's own code. They are identified by package and not by jar, since a build often
/// packs its dependencies into its own jar.
/// </summary>
internal sealed partial class OwnClasses
{
    /// <summary>
    /// The number of leading parts of the main class's package that name the product, as in "org.eclipse.lemminx".
    /// </summary>
    private const int ProductParts = 3;

    private readonly Dictionary<(string Package, string Name), string> sources = [];
    private readonly HashSet<string> packages;

    public OwnClasses(IReadOnlyList<string> folders, Subject subject)
    {
        foreach (var path in OwnFiles.In(folders, ".java", ".kt", ".scala", ".groovy").Where(File.Exists))
        {
            var declared = File.ReadLines(path)
                .Select(line => PackageDeclaration().Match(line))
                .FirstOrDefault(IsFound);
            var package = declared?.Groups[1].Value.Replace('.', '/') ?? "";
            sources.TryAdd((package, Path.GetFileNameWithoutExtension(path)), path);
        }

        // A published release has no sources, so its packages are taken from its jars.
        packages =
        [
            .. sources.Count > 0 ? sources.Keys.Select(source => source.Package) : PackagesOfJars(folders, subject),
        ];

        static bool IsFound(Match match) => match.Success;
    }

    /// <summary>Returns whether a class belongs to the user's own code.</summary>
    /// <param name="classFile">The path of the class in its jar, such as "com/shop/Order$Line.class".</param>
    public bool Contains(string classFile) => packages.Contains(PackageOf(classFile));

    /// <summary>Returns the source file of a class of the user's own code, or null if there is none.</summary>
    /// <param name="file">The source file that the class names in its debugging information, or null.</param>
    public string? SourceOf(string classFile, string? file)
    {
        var name = Path.GetFileNameWithoutExtension(file ?? classFile).Split('$')[0];

        // Kotlin puts the functions of Order.kt into the class OrderKt.
        var stem = name.EndsWith("Kt", StringComparison.Ordinal) ? name[..^"Kt".Length] : name;
        return sources.GetValueOrDefault((PackageOf(classFile), name))
            ?? sources.GetValueOrDefault((PackageOf(classFile), stem));
    }

    private static string PackageOf(string classFile) => classFile[..Math.Max(0, classFile.LastIndexOf('/'))];

    /// <summary>
    /// Returns the product's packages in the jars that are named after the subject or in its command. If there is no
    /// such jar, all jars are searched.
    /// </summary>
    private static IEnumerable<string> PackagesOfJars(IReadOnlyList<string> folders, Subject subject)
    {
        var jars = OwnFiles.In(folders, ".jar").ToList();
        var subjectJars = jars.FindAll(jar =>
            Path.GetFileName(jar).Contains(subject.Name, StringComparison.OrdinalIgnoreCase)
            || subject.Command.Any(word => word.EndsWith(Path.GetFileName(jar), StringComparison.Ordinal))
        );
        return (subjectJars.Count > 0 ? subjectJars : jars).SelectMany(PackagesOfJar);
    }

    private static List<string> PackagesOfJar(string path)
    {
        try
        {
            using var jar = ZipFile.OpenRead(path);
            using var manifest = new StreamReader(jar.GetEntry("META-INF/MANIFEST.MF")?.Open() ?? Stream.Null);
            var mainPackage = MainClass().Match(manifest.ReadToEnd()).Groups[1].Value.Split('.').SkipLast(1);
            var productPrefix = string.Concat(mainPackage.Take(ProductParts).Select(part => part + "/"));
            return
            [
                .. jar
                    .Entries.Select(entry => entry.FullName)
                    .Where(name => name.EndsWith(".class", StringComparison.Ordinal))
                    .Where(name => name.StartsWith(productPrefix, StringComparison.Ordinal))
                    .Select(PackageOf),
            ];
        }
        catch (Exception cause) when (cause is InvalidDataException or IOException)
        {
            // The JVM cannot have loaded anything from an unreadable jar either.
            return [];
        }
    }

    [GeneratedRegex(@"^\s*package\s+([\w.]+)")]
    private static partial Regex PackageDeclaration();

    [GeneratedRegex(@"^Main-Class:\s*([\w.$]+)", RegexOptions.Multiline)]
    private static partial Regex MainClass();
}
