namespace FlyDiag.Kotlin;

/// <summary>
/// The sources and libraries that the Kotlin server analyses a document with. All paths are absolute.
/// </summary>
/// <param name="Folder">The folder of the sources, or null if there is none.</param>
/// <param name="ClassPath">The jars and class folders of the libraries.</param>
internal sealed record KotlinProject(string? Folder, IReadOnlyList<string> ClassPath)
{
    public const string FolderOption = "--project";
    private const string ClassPathOption = "--classpath";

    /// <summary>
    /// Returns the server's arguments for this project. Without a folder and a class path the list is empty, which is
    /// what the servers of old revisions expect.
    /// </summary>
    public List<string> ServerArguments()
    {
        List<string> arguments = Folder is null ? [] : [FolderOption, Folder];
        arguments.AddRange(ClassPath.SelectMany(entry => new[] { ClassPathOption, entry }));
        return arguments;
    }
}
