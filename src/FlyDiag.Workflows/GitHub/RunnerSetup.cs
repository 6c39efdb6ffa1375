using System.Text.RegularExpressions;
using FlyDiag.Configuration;
using FlyDiag.Measuring.Processes;
using FlyDiag.Workflows.Programs;

namespace FlyDiag.Workflows.GitHub;

/// <summary>
/// Writes the workflow steps that install what the subjects need on a GitHub runner, as far as the subjects' settings
/// show.
/// </summary>
/// <param name="root">The root of the user's repository.</param>
internal sealed partial class RunnerSetup(IReadOnlyList<SubjectSettings> subjects, string root)
{
    private static readonly Runtime Node = new(
        "setup-node@v6",
        "node-version: 22",
        ["node", "npm", "npx", "yarn", "pnpm"]
    );
    private static readonly Runtime Java = new(
        "setup-java@v5",
        "distribution: temurin\n          java-version: 21",
        ["java", "mvn", "gradlew"]
    );

    /// <summary>
    /// The runtimes that need a setup step. A runner already has Rust and C compilers, and every workflow sets up .NET.
    /// </summary>
    private static readonly Runtime[] Runtimes =
    [
        Node,
        Java,
        new("setup-python@v6", "python-version: 3.x", ["python", "python3", "pip"]),
        new("setup-go@v6", "go-version: stable", ["go"]),
    ];

    private static readonly string[] CountedPrograms = ["node", "dotnet", "java"];

    /// <summary>Whether every subject runs on a runtime whose work is quick to count.</summary>
    public bool IsCounted =>
        subjects.All(subject =>
            subject.Command is not [var program, ..]
            || CountedPrograms.Contains(Path.GetFileName(program))
            || IsNodeScript(program)
        );

    /// <summary>
    /// The programs that no generated step installs, for which the repository's owner must add a step.
    /// </summary>
    public IEnumerable<string> Missing =>
        subjects
            .Where(subject => subject is { Command: not null, Releases: null } && InstallCommandOf(subject) is null)
            .Select(subject => subject.Command![0])
            .Where(program => !program.Contains('/') && program is not ("dotnet" or "sh" or "bash"))
            .Except(Runtimes.SelectMany(runtime => runtime.Programs));

    public string Steps()
    {
        var sdk = File.Exists(Path.Combine(root, "global.json")) ? "\n          global-json-file: global.json" : "";
        var words = subjects.SelectMany(WordsOf).ToHashSet();
        List<string> steps = [Uses("setup-dotnet@v6", $"dotnet-version: 10.0.x{sdk}")];
        steps.AddRange(
            Runtimes
                .Where(runtime => words.Overlaps(runtime.Programs))
                .Select(runtime => Uses(runtime.Action, SettingsOf(runtime)))
        );

        List<string> commands = words.Overlaps(["yarn", "pnpm"]) ? ["corepack enable"] : [];
        commands.AddRange(subjects.Select(InstallCommandOf).OfType<string>());
        var projects = subjects.Where(subject => subject is { IsRoslynPipeline: true, Project: not null });
        commands.AddRange(
            projects.Select(subject =>
                $"dotnet restore {ShellQuoting.Word(Path.GetRelativePath(root, subject.Project!))}"
            )
        );
        steps.AddRange(commands.Distinct().Select(command => $"      - run: {WorkflowFiles.Quote(command)}"));
        return string.Join('\n', steps);
    }

    private static string Uses(string action, string settings) =>
        $"      - uses: actions/{action}\n        with:\n          {settings}";

    private static string? InstallCommandOf(SubjectSettings subject) =>
        subject.Command is [var program, ..]
        && !program.Contains('/')
        && Presets.For([program]) is { } preset
        && subject.Releases?.Name != program
            ? Presets.InstallCommandOf(preset)
            : null;

    private string SettingsOf(Runtime runtime) =>
        runtime == Node && File.Exists(Path.Combine(root, ".nvmrc")) ? "node-version-file: .nvmrc" : runtime.Settings;

    /// <summary>
    /// Returns the names of all programs that a subject may start, mixed with the other words of its commands.
    /// </summary>
    private IEnumerable<string> WordsOf(SubjectSettings subject)
    {
        string?[] texts = [subject.Build, subject.Prepare, InstallCommandOf(subject), subject.Command?[0]];
        var words = Word().Matches(string.Join(' ', texts)).Select(match => match.Value).ToList();
        words.AddRange(subject is { Language: BuiltInSubjects.Kotlin, Pipeline: not null } ? ["java", "npm"] : []);
        var isOnNode =
            subject.Releases?.Kind == PackageKind.Npm
            || (subject.Command is [var program, ..] && IsNodeScript(program));
        return isOnNode ? words.Append("node") : words;
    }

    private bool IsNodeScript(string program)
    {
        if (ProgramPath.Find(program, root) is not { } path)
        {
            return false;
        }

        using var file = File.OpenText(path);
        var start = new char[64];
        var firstLine = new string(start, 0, file.Read(start)).Split('\n')[0].TrimEnd();
        return firstLine.StartsWith("#!", StringComparison.Ordinal)
            && firstLine.EndsWith("node", StringComparison.Ordinal);
    }

    [GeneratedRegex(@"[\w-]+")]
    private static partial Regex Word();

    private sealed record Runtime(string Action, string Settings, string[] Programs);
}
