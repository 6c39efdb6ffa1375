namespace FlyDiag.Kotlin;

/// <summary>What the server analyses a document with. All paths are absolute.</summary>
/// <param name="Folder">The folder of the sources, or null for none.</param>
/// <param name="ClassPath">Jars and folders of classes.</param>
internal sealed record KotlinProject(string? Folder, IReadOnlyList<string> ClassPath)
{
    public const string FolderOption = "--project";
    private const string ClassPathOption = "--classpath";

    /// <summary>Without a folder and a class path there are none, as the servers of old revisions expect.</summary>
    public List<string> ServerArguments()
    {
        List<string> arguments = Folder is null ? [] : [FolderOption, Folder];
        arguments.AddRange(ClassPath.SelectMany(entry => new[] { ClassPathOption, entry }));
        return arguments;
    }
}
