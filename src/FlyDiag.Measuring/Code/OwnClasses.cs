using System.IO.Compression;
using System.Text.RegularExpressions;

namespace FlyDiag.Measuring.Code;

/// <summary>
/// Finds the JVM classes of own code. They go by package, since a build often packs its dependencies into its own jar.
/// </summary>
internal sealed partial class OwnClasses
{
    /// <summary>This many parts of the main class's package name the product, as in "org.eclipse.lemminx".</summary>
    private const int ProductParts = 3;

    private readonly Dictionary<(string Package, string Name), string> sources = [];
    private readonly HashSet<string> packages;

    public OwnClasses(IReadOnlyList<string> folders, Subject subject)
    {
        foreach (var path in OwnFiles.In(folders, ".java", ".kt", ".scala", ".groovy").Where(File.Exists))
        {
            var declared = File.ReadLines(path).Select(line => Declaration().Match(line)).FirstOrDefault(IsFound);
            var package = declared?.Groups[1].Value.Replace('.', '/') ?? "";
            sources.TryAdd((package, Path.GetFileNameWithoutExtension(path)), path);
        }

        // A release has no sources.
        packages = [.. sources.Count > 0 ? sources.Keys.Select(source => source.Package) : OfJars(folders, subject)];

        static bool IsFound(Match match) => match.Success;
    }

    /// <param name="classFile">It is the path of a class in its jar, such as "com/shop/Order$Line.class".</param>
    public bool Contains(string classFile) => packages.Contains(PackageOf(classFile));

    /// <summary>Gives the source file of an own class, or null.</summary>
    /// <param name="file">The class names this file, if it has debugging information.</param>
    public string? SourceOf(string classFile, string? file)
    {
        var name = Path.GetFileNameWithoutExtension(file ?? classFile).Split('$')[0];

        // Kotlin puts the functions of Order.kt into the class OrderKt.
        var stem = name.EndsWith("Kt", StringComparison.Ordinal) ? name[..^"Kt".Length] : name;
        return sources.GetValueOrDefault((PackageOf(classFile), name))
            ?? sources.GetValueOrDefault((PackageOf(classFile), stem));
    }

    private static string PackageOf(string classFile) => classFile[..Math.Max(0, classFile.LastIndexOf('/'))];

    private static IEnumerable<string> OfJars(IReadOnlyList<string> folders, Subject subject)
    {
        var jars = OwnFiles.In(folders, ".jar").ToList();
        var named = jars.FindAll(jar =>
            Path.GetFileName(jar).Contains(subject.Name, StringComparison.OrdinalIgnoreCase)
            || subject.Command.Any(word => word.EndsWith(Path.GetFileName(jar), StringComparison.Ordinal))
        );
        return (named.Count > 0 ? named : jars).SelectMany(OfJar);
    }

    private static List<string> OfJar(string path)
    {
        try
        {
            using var jar = ZipFile.OpenRead(path);
            using var manifest = new StreamReader(jar.GetEntry("META-INF/MANIFEST.MF")?.Open() ?? Stream.Null);
            var mainPackage = MainClass().Match(manifest.ReadToEnd()).Groups[1].Value.Split('.').SkipLast(1);
            var product = string.Concat(mainPackage.Take(ProductParts).Select(part => part + "/"));
            return
            [
                .. jar
                    .Entries.Select(entry => entry.FullName)
                    .Where(name => name.EndsWith(".class", StringComparison.Ordinal))
                    .Where(name => name.StartsWith(product, StringComparison.Ordinal))
                    .Select(PackageOf),
            ];
        }
        catch (Exception cause) when (cause is InvalidDataException or IOException)
        {
            // The JVM has loaded nothing from such a file either.
            return [];
        }
    }

    [GeneratedRegex(@"^\s*package\s+([\w.]+)")]
    private static partial Regex Declaration();

    [GeneratedRegex(@"^Main-Class:\s*([\w.$]+)", RegexOptions.Multiline)]
    private static partial Regex MainClass();
}
