using System.ComponentModel;
using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using FlyDiag.Input;

namespace FlyDiag.Kotlin;

/// <param name="Bin">The folder of <c>java</c> and <c>javac</c>.</param>
internal sealed partial record Jdk(string Bin)
{
    public const int OldestVersion = 17;

    /// <summary>The first that is new enough: in JAVA_HOME, then along PATH.</summary>
    public static async Task<Jdk> FindAsync(CancellationToken cancellation)
    {
        var home = Environment.GetEnvironmentVariable("JAVA_HOME") is { Length: > 0 } set
            ? Path.Combine(set, "bin")
            : null;
        var folders = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator).Prepend(home);
        var found = "none is in JAVA_HOME or on PATH";
        foreach (
            var jdk in folders
                .Where(folder => !string.IsNullOrEmpty(folder))
                .Select(folder => new Jdk(Path.GetFullPath(folder!)))
        )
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

            found = version is null
                ? $"the Java in {jdk.Bin} has no working javac"
                : $"the one in {jdk.Bin} is version {version}";
        }

        throw new InputException(
            $"Kotlin needs Java {OldestVersion} or later (a JDK), and {found}; install one or set JAVA_HOME"
        );
    }

    /// <summary>The command line that runs one of the JDK's programs.</summary>
    public string[] Command(string program, params string[] arguments)
    {
        string[] command = [PathOf(program), .. arguments];

        // On Linux the JVM decodes paths by the locale, and in a container that is often plain ASCII.
        return OperatingSystem.IsLinux() && !command.All(part => Ascii.IsValid(part))
            ? ["/usr/bin/env", "LC_ALL=C.UTF-8", .. command]
            : command;
    }

    private string PathOf(string program) =>
        Path.Combine(Bin, OperatingSystem.IsWindows() ? $"{program}.exe" : program);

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

    /// <summary>Up to Java 8, versions were written 1.8.</summary>
    [GeneratedRegex(@"javac (?:1\.)?([0-9]{1,4})")]
    private static partial Regex MajorVersion();
}
