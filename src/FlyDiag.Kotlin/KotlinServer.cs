using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using FlyDiag.Input;
using FlyDiag.Input.Caching;

namespace FlyDiag.Kotlin;

/// <summary>Builds <c>src/kotlin-server</c> on first use, and provides the command that starts it.</summary>
internal static class KotlinServer
{
    private const string JvmOptionsFile = "jvm.options";
    private const string ClassesFolder = "classes";

    public static IReadOnlyList<string> Pipelines { get; } = ["per-element", "file-scoped", "per-element-scan"];

    /// <summary>
    /// Returns the command that starts a server which analyses each document alone, without a project.
    /// </summary>
    internal static Task<string[]> CommandAsync(
        string pipeline,
        string? sourceDirectory,
        Action<string> note,
        CancellationToken cancellation
    ) => CommandAsync(pipeline, new KotlinProject(null, []), sourceDirectory, note, cancellation);

    /// <summary>
    /// Returns the command that starts the server, after building the server if it is not in the cache.
    /// </summary>
    /// <param name="sourceDirectory">
    /// Another revision's <c>src/kotlin-server</c>, or null for the sources that came with this tool.
    /// </param>
    /// <exception cref="InputException">
    /// Java or the Kotlin compiler is not available, or the sources do not compile.
    /// </exception>
    internal static async Task<string[]> CommandAsync(
        string pipeline,
        KotlinProject project,
        string? sourceDirectory,
        Action<string> note,
        CancellationToken cancellation
    )
    {
        if (!Pipelines.Contains(pipeline))
        {
            throw new InputException($"unknown pipeline '{pipeline}'; choose {string.Join(", ", Pipelines)}");
        }

        var sources = ReadSources(sourceDirectory ?? Path.Combine(AppContext.BaseDirectory, "kotlin-server"));
        var arguments = project.ServerArguments();

        // An older server would ignore the arguments and analyse the file alone, and its times would be mistaken for
        // those of the project.
        var supportsProjects = sources.Values.Any(text =>
            text.Contains(KotlinProject.FolderOption, StringComparison.Ordinal)
        );
        if (arguments.Count > 0 && !supportsProjects)
        {
            throw new InputException("this revision's Kotlin server is too old to take a 'project' or a 'classpath'");
        }

        var jdk = await Jdk.FindAsync(cancellation);
        var jar = await KotlinCompiler.JarAsync(note, cancellation);
        var built = await Cache.OfUser.GetAsync(
            CacheKind.Kotlin,
            $"server-{Hash(sources, jar)}",
            folder => BuildAsync(sources, jdk, jar, folder, note, cancellation),
            cancellation
        );
        var classPath = string.Join(Path.PathSeparator, Path.Combine(built, ClassesFolder), jar);
        return jdk.Command(
            "java",
            [$"@{Path.Combine(built, JvmOptionsFile)}", "-cp", classPath, "flydiag.Main", pipeline, .. arguments]
        );
    }

    /// <summary>
    /// Returns the text of the server's sources and JVM options, keyed by relative path. The files are read only once,
    /// so that the text which is compiled is the text which was hashed.
    /// </summary>
    private static SortedDictionary<string, string> ReadSources(string directory)
    {
        var options = Path.Combine(directory, JvmOptionsFile);
        if (!File.Exists(options))
        {
            throw new InputException($"{directory}: holds no Kotlin server");
        }

        var sources = Directory
            .EnumerateFiles(directory, "*.java", SearchOption.AllDirectories)
            .Append(options)
            .ToDictionary(
                path => Path.GetRelativePath(directory, path),
                path => TextFile.Read(path, Limits.SourceFileBytes)
            );
        return new(sources, StringComparer.Ordinal);
    }

    private static string Hash(SortedDictionary<string, string> sources, string jar)
    {
        var compiler = new FileInfo(jar);
        var parts = sources
            .SelectMany(source => new[] { source.Key, source.Value })
            .Append(FormattableString.Invariant($"{jar} {compiler.Length}"));
        return Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(string.Join('\0', parts))), 0, 8);
    }

    private static async Task BuildAsync(
        SortedDictionary<string, string> sources,
        Jdk jdk,
        string jar,
        string folder,
        Action<string> note,
        CancellationToken cancellation
    )
    {
        note("Building the Kotlin server");
        foreach (var (path, text) in sources)
        {
            Directory.CreateDirectory(Path.GetDirectoryName(Path.Combine(folder, path))!);
            await File.WriteAllTextAsync(Path.Combine(folder, path), text, cancellation);
        }

        var javac = jdk.Command(
            "javac",
            [
                "--release",
                Jdk.OldestVersion.ToString(CultureInfo.InvariantCulture),
                "-encoding",
                "UTF-8",
                "-proc:none",
                "-Xlint:all",
                "-Werror",
                "-cp",
                jar,
                "-d",
                Path.Combine(folder, ClassesFolder),
                .. sources.Keys.Where(path => path != JvmOptionsFile).Select(path => Path.Combine(".", path)),
            ]
        );
        var result = await new ExternalProgram(javac) { Folder = folder }.RunAsync(cancellation);
        if (!result.IsSuccess)
        {
            // The JVM first prints a "Picked up" line for each variable that gives it options.
            var firstError = result
                .StandardError.Split('\n')
                .First(line => !line.StartsWith("Picked up ", StringComparison.Ordinal))
                .Trim();
            throw new InputException($"the Kotlin server does not compile: {firstError}");
        }
    }
}
