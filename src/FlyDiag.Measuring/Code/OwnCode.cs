using System.Text.RegularExpressions;
using FlyDiag.Results.Model;

namespace FlyDiag.Measuring.Code;

/// <summary>
/// Distinguishes the user's own code, which is that of the measured repository or package, from the libraries that it
/// uses. Counts and profiles both rely on this class to name a cause.
/// </summary>
internal sealed partial class OwnCode(Subject subject)
{
    /// <summary>A deterministic .NET build writes this in place of the repository's root.</summary>
    private const string MappedRoot = "/_/";

    /// <summary>The names of the .NET assemblies of the user's own code, without the extension.</summary>
    public IReadOnlySet<string> Assemblies => field ??= OwnAssemblies.In(Folders);

    private IReadOnlyList<string> Folders => subject.OwnFolders ?? [subject.WorkingDirectory];

    private OwnClasses Classes => field ??= new OwnClasses(Folders, subject);

    /// <summary>
    /// Returns the function with its origin, and with a source path that does not depend on the folder of its revision.
    /// </summary>
    /// <param name="module">
    /// The file name of a .NET assembly, the path of a class file in its jar, or the path of a script or program.
    /// </param>
    /// <param name="file">The source file, as the symbols spell it.</param>
    public CodeFunction Place(string name, string? module, string? file, int? line)
    {
        switch (Path.GetExtension(module))
        {
            case ".dll":
                return new CodeFunction(name, OriginOfAssembly(module!), ShortPathOf(file), line);
            case ".class":
                var origin = Classes.Contains(module!) ? CodeOrigin.Own : CodeOrigin.Library;
                return new CodeFunction(name, origin, ShortPathOf(Classes.SourceOf(module!, file) ?? file), line);
            default:
                var isOwn = IsOwnFile(module) && !IsBundledLibrary(name, file);
                return new CodeFunction(name, isOwn ? CodeOrigin.Own : CodeOrigin.Library, ShortPathOf(file), line);
        }
    }

    private CodeOrigin OriginOfAssembly(string module)
    {
        var assembly = Path.GetFileNameWithoutExtension(module);
        if (Assemblies.Contains(assembly))
        {
            return CodeOrigin.Own;
        }

        var isHarness =
            subject.IsReferenceCompiler && assembly.StartsWith("flydiag", StringComparison.OrdinalIgnoreCase);
        return isHarness ? CodeOrigin.Harness : CodeOrigin.Library;
    }

    private bool IsOwnFile(string? path) =>
        RelativePathIn(Folders, path) is { } relativePath && !LibraryFolder().IsMatch(relativePath);

    /// <summary>
    /// Returns whether a function of an own script or program comes from a library. A bundle or a statically linked
    /// program also holds the code of its dependencies.
    /// </summary>
    private bool IsBundledLibrary(string name, string? file) =>
        file is null
            ? StandardLibraryName().IsMatch(name)
            : LibraryFolder().IsMatch(RelativePathIn(Folders, file) ?? file);

    private string? ShortPathOf(string? file) =>
        RelativePathIn([subject.Root, Environment.CurrentDirectory, MappedRoot], file) ?? file;

    /// <summary>Returns the path relative to the first of the folders that contains it, or null if none does.</summary>
    private static string? RelativePathIn(IEnumerable<string> folders, string? path)
    {
        var root = folders
            .Select(folder => Path.TrimEndingDirectorySeparator(folder) + Path.DirectorySeparatorChar)
            .FirstOrDefault(folder => path?.StartsWith(folder, StringComparison.Ordinal) == true);
        return root is null ? null : path![root.Length..];
    }

    [GeneratedRegex(@"(^|[/\\])(node_modules|vendor|third_party|_deps|\.cargo|pkg/mod|go/src)[/\\]|^/(usr|rustc)/")]
    private static partial Regex LibraryFolder();

    /// <summary>
    /// Matches a function of the standard library of C++, Rust or Go. If the source file is unknown, only the name
    /// shows that.
    /// </summary>
    [GeneratedRegex(@"^<?(std|core|alloc)::|^runtime\.")]
    private static partial Regex StandardLibraryName();
}
