namespace FlyDiag.Testing;

/// <summary>The repository that the running tests were built from.</summary>
public static class Checkout
{
    public static string Root { get; } = FindRoot();

    public static string PathOf(string relativePath) => Path.GetFullPath(relativePath, Root);

    /// <summary>A project's assembly, in the configuration that the tests were built in.</summary>
    public static string AssemblyOf(string projectDirectory, string assemblyName)
    {
        var framework = new DirectoryInfo(AppContext.BaseDirectory);
        return PathOf($"{projectDirectory}/bin/{framework.Parent.Name}/{framework.Name}/{assemblyName}.dll");
    }

    private static string FindRoot()
    {
        var directory = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(directory.FullName, "FlyDiag.Bench.sln")))
        {
            directory = directory.Parent;
        }

        return directory.FullName;
    }
}
