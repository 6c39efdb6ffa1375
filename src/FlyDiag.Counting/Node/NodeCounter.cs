using System.Text.Json;
using FlyDiag.Counting.Agents;
using FlyDiag.Counting.Subjects;
using FlyDiag.Measuring;

namespace FlyDiag.Counting.Node;

/// <summary>
/// Counts the tokens of JavaScript that ran, from V8's block coverage, through an agent in each thread.
/// </summary>
internal sealed class NodeCounter : ICounter
{
    private const string OptionsVariable = "NODE_OPTIONS";

    /// <summary>
    /// The factor for the subject's time limits. The subject is slower because the agent turns the optimizing compilers
    /// off.
    /// </summary>
    private const int Slowdown = 5;

    private static readonly string[] AgentModules =
    [
        "count-children.cjs",
        "count-script.cjs",
        "count-tokens.cjs",
        "source-maps.cjs",
    ];

    public async Task<string?> NameForAsync(Subject subject, CancellationToken cancellation)
    {
        var programs = StartedPrograms.Of(subject);
        var node = StartedPrograms.RuntimeAmong(programs, "node", subject)
            ?? (programs.Exists(IsNpmScript) ? SubjectProgram.Find("node", subject) : null);
        var files = programs
            .Select(program => program.File)
            .Concat(SubjectProgram.CommandOf(subject).Select(word => SubjectProgram.Find(word, subject)));
        return node is null || files.OfType<string>().Any(WrapsNativeProgram)
            ? null
            : $"JavaScript tokens on Node {await StartedPrograms.VersionAsync(node, "--version", cancellation)}";
    }

    public Task<CountedSubject> PrepareAsync(
        Subject subject,
        string scratch,
        Action<string> note,
        CancellationToken cancellation
    )
    {
        // The agent recognises its own scripts by the name of this folder, and does not count them.
        var folder = Directory.CreateDirectory(Path.Combine(scratch, "flydiag-count-agent")).FullName;
        Array.ForEach(AgentModules, module => AgentFolder.WriteResource(module, folder));
        var agent = AgentFolder
            .WriteResource("count-agent.cjs", folder)
            .Replace('\\', '/')
            .Replace("\"", "\\\"", StringComparison.Ordinal);
        var environment = subject.Environment.ToDictionary();
        var existingOptions = SubjectProgram.VariableOf(subject, OptionsVariable);
        environment[OptionsVariable] = $"--require \"{agent}\" {existingOptions}".Trim();

        // Code from a compile cache was compiled without V8's coverage counters.
        environment["NODE_DISABLE_COMPILE_CACHE"] = "1";
        environment["DISABLE_V8_COMPILE_CACHE"] = "1";
        var agents = new AgentFolder(folder, "Node", subject);
        return Task.FromResult(
            new CountedSubject(SlowedSubject.Of(subject, Slowdown) with { Environment = environment }, (_, token) =>
                agents.ReadAsync(token)
            )
        );
    }

    private static bool IsNpmScript(StartedProgram program) =>
        program.File is null && program.Word.Contains("node_modules/.bin/", StringComparison.Ordinal);

    /// <summary>
    /// Returns whether the file belongs to an npm package that only starts a native program. npm ships such a program
    /// as one optional package for each platform, named after the package that holds the script.
    /// </summary>
    private static bool WrapsNativeProgram(string path)
    {
        if (!path.Contains("node_modules", StringComparison.Ordinal))
        {
            return false;
        }

        var folder = Path.GetDirectoryName(path);
        while (folder is not null && !File.Exists(Path.Combine(folder, "package.json")))
        {
            folder = Path.GetDirectoryName(folder);
        }

        try
        {
            var text = folder is null ? "{}" : File.ReadAllText(Path.Combine(folder, "package.json"));
            var manifest = JsonSerializer.Deserialize<PackageManifest>(text, JsonSerializerOptions.Web);
            if (manifest is not { Name: { } name, OptionalDependencies: { } optional })
            {
                return false;
            }

            var scopeOrName = name.TrimStart('@').Split('/')[0];
            return optional.Keys.Any(dependency =>
                dependency.Contains(scopeOrName, StringComparison.Ordinal)
                && dependency.Contains("linux", StringComparison.Ordinal)
            );
        }
        catch (Exception cause) when (cause is JsonException or IOException or UnauthorizedAccessException)
        {
            return false;
        }
    }

    private sealed record PackageManifest(string? Name, Dictionary<string, string>? OptionalDependencies);
}
