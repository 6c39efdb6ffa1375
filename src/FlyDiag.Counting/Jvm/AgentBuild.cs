using System.ComponentModel;
using System.Globalization;
using System.IO.Compression;
using System.Security.Cryptography;
using System.Text;
using FlyDiag.Counting.Subjects;
using FlyDiag.Input;
using FlyDiag.Input.Caching;

namespace FlyDiag.Counting.Jvm;

/// <summary>The Java agent, compiled into the cache by the subject's own JDK.</summary>
internal sealed record AgentBuild(string Folder)
{
    private const string JdkAsm = "jdk.internal.org.objectweb.asm";
    private const string KotlinAsm = "org.jetbrains.org.objectweb.asm";
    private const int OldestJdk = 17;
    private const int FirstJdkWithClassFileApi = 24;

    /// <summary>
    /// The manifest of the agent's jar. Rewritten classes of every class loader call the agent, so the jar is on the
    /// boot class path.
    /// </summary>
    private const string Manifest = """
        Premain-Class: flydiag.counting.Agent
        Boot-Class-Path: agent.jar
        Can-Retransform-Classes: true

        """;

    private static readonly TimeSpan CompileTimeout = TimeSpan.FromMinutes(3);

    public string Jar => Path.Combine(Folder, "agent.jar");

    /// <summary>The folder of the compiled classes. It also holds the rewriter, which is not in the jar.</summary>
    public string Classes => Path.Combine(Folder, "classes");

    /// <summary>Returns the build from the cache, and compiles the agent first if it is not there.</summary>
    /// <param name="kotlinCompiler">
    /// The Kotlin compiler's jar, whose copy of the ASM library is then used, or null to use the copy inside the JDK.
    /// </param>
    public static async Task<AgentBuild> GetAsync(
        string javac,
        string? kotlinCompiler,
        Action<string> note,
        CancellationToken cancellation
    )
    {
        var sources = ReadSources(kotlinCompiler is null ? JdkAsm : KotlinAsm);
        var key = string.Join('\0', [javac, $"{File.GetLastWriteTimeUtc(javac):O}", kotlinCompiler, .. sources.Values]);
        var hash = Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(key)), 0, 8);
        return new AgentBuild(
            await Cache.OfUser.GetAsync(CacheKind.Counting, $"jvm-agent-{hash}", BuildAsync, cancellation)
        );

        async Task BuildAsync(string folder)
        {
            note("Building the counter for the JVM");
            var build = new AgentBuild(folder);
            await build.CompileAsync(javac, kotlinCompiler, sources, cancellation);
            build.Pack();
        }
    }

    /// <summary>
    /// Returns the agent's sources by file name, with their imports of ASM changed to the given package.
    /// </summary>
    private static Dictionary<string, string> ReadSources(string asmPackage)
    {
        var assembly = typeof(AgentBuild).Assembly;
        return assembly
            .GetManifestResourceNames()
            .Where(name => name.EndsWith(".java", StringComparison.Ordinal))
            .Order(StringComparer.Ordinal)
            .ToDictionary(name => name, Read);

        string Read(string name)
        {
            using var reader = new StreamReader(assembly.GetManifestResourceStream(name)!);
            return reader.ReadToEnd().Replace(" org.objectweb.asm", $" {asmPackage}", StringComparison.Ordinal);
        }
    }

    private async Task CompileAsync(
        string javac,
        string? kotlinCompiler,
        Dictionary<string, string> sources,
        CancellationToken cancellation
    )
    {
        var java = Path.Combine(Path.GetDirectoryName(javac)!, "java");
        var version = await StartedPrograms.VersionAsync(java, "-version", cancellation);
        if (!int.TryParse(version.Split('.')[0], CultureInfo.InvariantCulture, out var jdk) || jdk < OldestJdk)
        {
            throw new CountingException($"it runs on JDK {version}, and counting needs {OldestJdk} or later");
        }

        Directory.CreateDirectory(Classes);
        sources.Remove(jdk >= FirstJdkWithClassFileApi ? "AsmRewriter.java" : "ClassFileRewriter.java");
        foreach (var (name, text) in sources)
        {
            await File.WriteAllTextAsync(Path.Combine(Folder, name), text, cancellation);
        }

        var asmOptions = jdk >= FirstJdkWithClassFileApi ? [] : AsmOptions(kotlinCompiler);
        string[] command = [javac, "-proc:none", "-nowarn", "-d", "classes", .. asmOptions, .. sources.Keys];
        var compiler = new ExternalProgram(command)
        {
            Folder = Folder,
            Variables = new Dictionary<string, string?> { ["LC_ALL"] = "C.UTF-8" },
        };
        try
        {
            var result = await compiler.RunAsync(CompileTimeout, cancellation);
            if (!result.IsSuccess)
            {
                var error = result
                    .StandardError.Split('\n')
                    .FirstOrDefault(line => line.Contains("error", StringComparison.Ordinal));
                throw new CountingException($"the counter does not compile with {javac}: {error}");
            }
        }
        catch (Exception cause) when (cause is Win32Exception or TimeoutException)
        {
            throw new CountingException($"{javac} did not compile the counter: {cause.Message}", cause);
        }
    }

    private static string[] AsmOptions(string? kotlinCompiler) =>
        kotlinCompiler is null
            ? [$"--add-exports=java.base/{JdkAsm}=ALL-UNNAMED", $"--add-exports=java.base/{JdkAsm}.tree=ALL-UNNAMED"]
            : ["-cp", kotlinCompiler];

    private void Pack()
    {
        using var jar = new ZipArchive(File.Create(Jar), ZipArchiveMode.Create);
        using (var manifest = new StreamWriter(jar.CreateEntry("META-INF/MANIFEST.MF").Open()))
        {
            manifest.Write(Manifest);
        }

        foreach (var file in Directory.GetFiles(Path.Combine(Classes, "flydiag", "counting")))
        {
            jar.CreateEntryFromFile(file, $"flydiag/counting/{Path.GetFileName(file)}");
        }
    }
}
