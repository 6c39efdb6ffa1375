using System.ComponentModel;
using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using FlyDiag.Input;

namespace FlyDiag.Kotlin;

/// <summary>An installed Java Development Kit, which builds and runs the Kotlin server.</summary>
/// <param name="Bin">The folder that contains <c>java</c> and <c>javac</c>.</param>
internal sealed partial record Jdk(string Bin)
{
    public const int OldestVersion = 17;

    /// <summary>
    /// Returns the first JDK that is new enough. JAVA_HOME is searched first, and then the folders on PATH.
    /// </summary>
    public static async Task<Jdk> FindAsync(CancellationToken cancellation)
    {
        var homeBin = Environment.GetEnvironmentVariable("JAVA_HOME") is { Length: > 0 } javaHome
            ? Path.Combine(javaHome, "bin")
            : null;
        var folders = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator).Prepend(homeBin);
        var candidates = folders
            .Where(folder => !string.IsNullOrEmpty(folder))
            .Select(folder => new Jdk(Path.GetFullPath(folder!)));
        var problem = "none is in JAVA_HOME or on PATH";
        foreach (var jdk in candidates)
        {
            if (!File.Exists(jdk.PathOf("java")))
            {
                continue;
            }

            var version = await jdk.CompilerVersionAsync(cancellation);
            if (version >= OldestVersion)
            {
                return jdk;
            }

            problem = version is null
                ? $"the Java in {jdk.Bin} has no working javac"
                : $"the one in {jdk.Bin} is version {version}";
        }

        throw new InputException(
            $"Kotlin needs Java {OldestVersion} or later (a JDK), and {problem}; install one or set JAVA_HOME"
        );
    }

    /// <summary>Returns the command line that runs one of the JDK's programs.</summary>
    public string[] Command(string program, params string[] arguments)
    {
        string[] command = [PathOf(program), .. arguments];

        // On Linux the JVM decodes paths in the locale's encoding, which in a container is often plain ASCII.
        return OperatingSystem.IsLinux() && !command.All(part => Ascii.IsValid(part))
            ? ["/usr/bin/env", "LC_ALL=C.UTF-8", .. command]
            : command;
    }

    private string PathOf(string program) =>
        Path.Combine(Bin, OperatingSystem.IsWindows() ? $"{program}.exe" : program);

    /// <summary>
    /// Returns the major version of <c>javac</c>, or null if it cannot be started or prints no version.
    /// </summary>
    private async Task<int?> CompilerVersionAsync(CancellationToken cancellation)
    {
        try
        {
            var result = await new ExternalProgram(Command("javac", "-version")).RunAsync(cancellation);
            var version = MajorVersion().Match(result.StandardOutput + result.StandardError);
            return version.Success ? int.Parse(version.Groups[1].Value, CultureInfo.InvariantCulture) : null;
        }
        catch (Win32Exception)
        {
            return null;
        }
    }

    /// <summary>Captures the major version. Up to Java 8, versions have a leading "1.", as in 1.8.</summary>
    [GeneratedRegex(@"javac (?:1\.)?([0-9]{1,4})")]
    private static partial Regex MajorVersion();
}
