using System.Text.Json;
using FlyDiag.Measuring.Lsp;

namespace FlyDiag.Workflows.Programs;

/// <summary>
/// Finds the editable packages of a Python virtual environment. Such a package runs the source that it was installed
/// from.
/// </summary>
internal static class PythonEnvironment
{
    /// <summary>
    /// Returns each editable package's source folder (see PEP 610), with the path of the list of its installed files.
    /// </summary>
    public static IEnumerable<(string Source, string Record)> EditablePackages(string folder) =>
        from library in Subfolders(Path.Combine(folder, "lib"), "python*").Append(Path.Combine(folder, "Lib"))
        from package in Subfolders(Path.Combine(library, "site-packages"), "*.dist-info")
        let source = EditableSource(Path.Combine(package, "direct_url.json"))
        where source is not null
        select (source, Path.Combine(package, "RECORD"));

    /// <summary>
    /// Returns the source folder of the package that installed a script in an environment's <c>bin</c>, or null unless
    /// that package is editable.
    /// </summary>
    public static string? SourceOf(string script) =>
        EditablePackages(Path.GetFullPath("../..", script + "/"))
            .Where(package =>
                File.Exists(package.Record)
                && File.ReadAllText(package.Record)
                    .Contains($"/bin/{Path.GetFileName(script)},", StringComparison.Ordinal)
            )
            .Select(package => package.Source)
            .FirstOrDefault();

    private static string[] Subfolders(string folder, string pattern) =>
        Directory.Exists(folder) ? Directory.GetDirectories(folder, pattern, new EnumerationOptions()) : [];

    private static string? EditableSource(string path)
    {
        try
        {
            var origin = File.Exists(path) ? JsonSerializer.Deserialize<JsonElement>(File.ReadAllText(path)) : default;
            return
                origin.At("dir_info", "editable").ValueKind == JsonValueKind.True
                && Uri.TryCreate(origin.At("url").Text(), UriKind.Absolute, out var uri)
                && uri.IsFile
                ? Folders.ResolveLinks(uri.LocalPath)
                : null;
        }
        catch (Exception failure) when (failure is JsonException or IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }
}
