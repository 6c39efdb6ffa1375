using System.Text.RegularExpressions;

namespace FlyDiag.Configuration;

/// <summary>Guesses from a project's files the command that builds its server.</summary>
internal static partial class ProjectBuild
{
    /// <summary>
    /// Returns a shell command that builds the server. Returns null if the server's command names none of the project's
    /// own files, or if the kind of project is not recognised.
    /// </summary>
    public static string? Propose(string folder, IReadOnlyList<string> command)
    {
        var ownPath = command.FirstOrDefault(word => IsProjectPath(folder, word));
        if (ownPath is null)
        {
            return null;
        }

        var isDebug = ownPath.Contains("debug/", StringComparison.OrdinalIgnoreCase);
        if (Has("Cargo.toml") && ownPath.Contains("target/", StringComparison.Ordinal))
        {
            return $"cargo build{(isDebug ? "" : " --release")}";
        }

        if (Has("*.sln*") || Has("*.csproj"))
        {
            return $"dotnet build -c {(isDebug ? "Debug" : "Release")}";
        }

        if (Has("go.mod") && ShellSafePath().IsMatch(ownPath))
        {
            return $"go build -o {ownPath} .";
        }

        if (Has("package.json"))
        {
            return NodeBuildCommand(folder);
        }

        if (Has("gradlew"))
        {
            return "./gradlew --no-daemon assemble";
        }

        if (Has("pom.xml"))
        {
            return "mvn -q -DskipTests package";
        }

        if (Has("CMakeLists.txt"))
        {
            return "cmake -B build -DCMAKE_BUILD_TYPE=Release && cmake --build build";
        }

        return Has("Makefile") ? "make" : null;

        bool Has(string pattern) => Directory.EnumerateFiles(folder, pattern).Any();
    }

    /// <summary>
    /// Returns the project's own file that the command starts if that file does not exist yet, and otherwise null.
    /// </summary>
    public static string? UnbuiltFile(string folder, IReadOnlyList<string> command) =>
        command.FirstOrDefault(word => IsProjectPath(folder, word)) is { } ownPath
        && !Path.Exists(Path.Combine(folder, ownPath))
            ? ownPath
            : null;

    /// <summary>
    /// Returns whether a word of a command is a path inside the project's folder and outside its installed packages.
    /// The file need not have been built yet.
    /// </summary>
    private static bool IsProjectPath(string folder, string word) =>
        word is [not '-', ..]
        && !word.Contains('\0')
        && (word.Contains('/') || File.Exists(Path.Combine(folder, word)))
        && Path.GetRelativePath(folder, Path.GetFullPath(word, folder)).Split(Path.DirectorySeparatorChar)
            is [not (".." or "" or "node_modules" or ".venv" or "venv"), ..];

    private static string NodeBuildCommand(string folder)
    {
        var manifest = File.ReadAllText(Path.Combine(folder, "package.json"));
        var (client, install) = PackageClientOf(folder);
        var script = BuildScript().Matches(manifest).Select(match => match.Groups[1].Value).Order().FirstOrDefault();
        return $"{client} {install}{(script is null ? "" : $" && {client} run {script}")}";
    }

    /// <summary>Returns the package client that the lock file calls for, and its arguments for installing.</summary>
    private static (string Client, string Install) PackageClientOf(string folder)
    {
        if (File.Exists(Path.Combine(folder, "pnpm-lock.yaml")))
        {
            return ("pnpm", "install --frozen-lockfile");
        }

        if (File.Exists(Path.Combine(folder, "yarn.lock")))
        {
            return ("yarn", "install");
        }

        return ("npm", File.Exists(Path.Combine(folder, "package-lock.json")) ? "ci" : "install");
    }

    [GeneratedRegex(
        """
            "(build|compile)"\s*:\s*"
            """
    )]
    private static partial Regex BuildScript();

    /// <summary>Matches a path that needs no quoting in a shell command.</summary>
    [GeneratedRegex(@"\A[\w./-]+\z")]
    private static partial Regex ShellSafePath();
}
