using System.Text.RegularExpressions;

namespace FlyDiag.Configuration;

/// <summary>Guesses from a project's files the command that builds its server.</summary>
internal static partial class ProjectBuild
{
    /// <summary>
    /// Null unless the command starts something of the project's own, and the project is of a known kind.
    /// </summary>
    public static string? Propose(string folder, IReadOnlyList<string> command)
    {
        var own = command.FirstOrDefault(word => IsOwn(folder, word));
        var isDebug = own?.Contains("debug/", StringComparison.OrdinalIgnoreCase) == true;
        return own is null ? null
            : Has("Cargo.toml") && own.Contains("target/", StringComparison.Ordinal)
                ? $"cargo build{(isDebug ? "" : " --release")}"
            : Has("*.sln*") || Has("*.csproj") ? $"dotnet build -c {(isDebug ? "Debug" : "Release")}"
            : Has("go.mod") && PlainWord().IsMatch(own) ? $"go build -o {own} ."
            : Has("package.json") ? Npm(folder)
            : Has("gradlew") ? "./gradlew --no-daemon assemble"
            : Has("pom.xml") ? "mvn -q -DskipTests package"
            : Has("CMakeLists.txt") ? "cmake -B build -DCMAKE_BUILD_TYPE=Release && cmake --build build"
            : Has("Makefile") ? "make"
            : null;

        bool Has(string pattern) => Directory.EnumerateFiles(folder, pattern).Any();
    }

    /// <summary>The project's own file that the command starts, if that does not exist yet.</summary>
    public static string? UnbuiltFile(string folder, IReadOnlyList<string> command) =>
        command.FirstOrDefault(word => IsOwn(folder, word)) is { } own && !Path.Exists(Path.Combine(folder, own))
            ? own
            : null;

    /// <summary>A path in the folder, outside its installed packages. It need not be built yet.</summary>
    private static bool IsOwn(string folder, string word) =>
        word is [not '-', ..]
        && !word.Contains('\0')
        && (word.Contains('/') || File.Exists(Path.Combine(folder, word)))
        && Path.GetRelativePath(folder, Path.GetFullPath(word, folder)).Split(Path.DirectorySeparatorChar)
            is [not (".." or "" or "node_modules" or ".venv" or "venv"), ..];

    private static string Npm(string folder)
    {
        var manifest = File.ReadAllText(Path.Combine(folder, "package.json"));
        var (client, install) =
            File.Exists(Path.Combine(folder, "pnpm-lock.yaml")) ? ("pnpm", "install --frozen-lockfile")
            : File.Exists(Path.Combine(folder, "yarn.lock")) ? ("yarn", "install")
            : ("npm", File.Exists(Path.Combine(folder, "package-lock.json")) ? "ci" : "install");
        var script = BuildScript().Matches(manifest).Select(match => match.Groups[1].Value).Order().FirstOrDefault();
        return $"{client} {install}{(script is null ? "" : $" && {client} run {script}")}";
    }

    [GeneratedRegex(
        """
            "(build|compile)"\s*:\s*"
            """
    )]
    private static partial Regex BuildScript();

    [GeneratedRegex(@"\A[\w./-]+\z")]
    private static partial Regex PlainWord();
}
