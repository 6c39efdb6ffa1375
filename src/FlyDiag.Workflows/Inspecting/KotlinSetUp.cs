using FlyDiag.Configuration;
using FlyDiag.Highlighting;
using FlyDiag.Input;
using FlyDiag.Kotlin;

namespace FlyDiag.Workflows.Inspecting;

/// <summary>Writes the tables for <c>init FILE.kt</c>: the two Kotlin pipelines, on that file in its project.</summary>
internal static class KotlinSetUp
{
    private static readonly string[] Pipelines = [Pipeline.PerElement, Pipeline.FileScoped];

    /// <summary>
    /// Returns whether the request is for the built-in Kotlin pipelines. If it has a command or a preset, the file is
    /// meant for that server instead.
    /// </summary>
    public static bool AppliesTo(InitRequest request) =>
        request is { File: { } file, Command: [], Presets: [], Language: null or BuiltInSubjects.Kotlin }
        && file.EndsWith(".kt", StringComparison.Ordinal);

    public static List<string> TablesFor(InitRequest request, IProgressListener progress)
    {
        var text = TextFile.Read(request.File!, Limits.SourceFileBytes);
        var file = Path.GetFullPath(request.File!);
        var configFolder = Path.GetDirectoryName(Path.GetFullPath(request.Path))!;
        var root = KotlinLayout.SourceRootOf(file, text);
        var classPath = KotlinLayout.JarFoldersOf(root, configFolder).ConvertAll(folder => $"{NameOf(folder)}/*.jar");
        var place = KotlinEditPlace.In(text);

        var libraries = classPath.Count > 0 ? $", and with {string.Join(", ", classPath)}" : "";
        progress.Note(
            $"It is analysed with the sources in {NameOf(root)}{libraries}; the edit is on line {place.Line}"
        );
        return
        [
            .. Pipelines.Select(pipeline => ConfigWriter.KotlinTable(pipeline, NameOf(root), classPath)),
            ConfigWriter.FileTable(NameOf(file), BuiltInSubjects.Kotlin, place.Line, place.Insert),
        ];

        string NameOf(string path) => Path.GetRelativePath(configFolder, path).Replace('\\', '/');
    }
}
