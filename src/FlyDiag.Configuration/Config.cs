using System.Text.Json.Nodes;
using FlyDiag.Measuring;
using FlyDiag.Measuring.Lsp;
using FlyDiag.Results;

namespace FlyDiag.Configuration;

/// <summary>The content of flydiag.toml. If there is no such file, every setting has its default.</summary>
/// <param name="Path">The absolute path of the file, whether or not it exists.</param>
internal sealed record Config(string Path)
{
    public const string DefaultName = "flydiag.toml";

    public string Directory => System.IO.Path.GetDirectoryName(Path)!;

    public IReadOnlyList<SubjectSettings> Subjects { get; init; } = [];

    public IReadOnlyList<UserFile> Files { get; init; } = [];

    /// <summary>The scenarios to measure. An empty list means the default scenarios.</summary>
    public IReadOnlyList<Scenario> Scenarios { get; init; } = [];

    /// <summary>The globs that choose the cases if the command line does not choose any.</summary>
    public IReadOnlyList<string> Cases { get; init; } = [];

    public IReadOnlyList<string> Requests { get; init; } = [];

    /// <summary>The time between two keys in the <c>type</c> scenario, or null for the default.</summary>
    public TimeSpan? Keystroke { get; init; }

    /// <summary>Commits whose slowdown is known and does not fail a nightly run.</summary>
    public IReadOnlyList<string> Accepted { get; init; } = [];

    /// <summary>The names of the metrics that gate in addition to those that do so by default.</summary>
    public IReadOnlyList<string> Gates { get; init; } = [];

    /// <summary>
    /// The threshold for each metric that has its own, as a fraction, keyed by the name of the metric.
    /// </summary>
    public IReadOnlyDictionary<string, double> Thresholds { get; init; } = new Dictionary<string, double>();

    /// <summary>
    /// The absolute path of the BenchmarkDotNet project for <c>micro</c> and <c>nightly</c>, or null.
    /// </summary>
    public string? Benchmarks { get; init; }
}

/// <summary>One of the user's own files, which is measured in place of the corpus.</summary>
/// <param name="Name">The file's path as it appears in the names of its cases.</param>
/// <param name="Workspace">The root folder of the project that the file belongs to.</param>
internal sealed record UserFile(string Name, Document Document, string Workspace);

/// <summary>
/// A subject's configuration, which applies to every revision. A subject has either a command or a built-in pipeline.
/// </summary>
internal sealed record SubjectSettings
{
    public required string Name { get; init; }

    public required string Language { get; init; }

    public IReadOnlyList<string>? Command { get; init; }

    public string? Pipeline { get; init; }

    /// <summary>
    /// The absolute path of the C# project or of the folder of Kotlin sources. Like the corpus, the project is input to
    /// the subject, so it is the same for every revision.
    /// </summary>
    public string? Project { get; init; }

    /// <summary>
    /// The jars and class folders of a Kotlin project. Their paths are absolute, because they too are the same input
    /// for every revision.
    /// </summary>
    public IReadOnlyList<string> ClassPath { get; init; } = [];

    /// <summary>
    /// The paths of the analyzer assemblies. They are relative to the revision's root, because each revision's own
    /// analyzers are what is measured.
    /// </summary>
    public IReadOnlyList<string> Analyzers { get; init; } = [];

    /// <summary>A shell command that builds the subject. It runs in the revision's root.</summary>
    public string? Build { get; init; }

    public ReleaseSource? Releases { get; init; }

    /// <summary>A shell command that runs in the corpus's workspace after the project files are written.</summary>
    public string? Prepare { get; init; }

    public IReadOnlyDictionary<string, string> Environment { get; init; } = new Dictionary<string, string>();

    public JsonNode? InitializationOptions { get; init; }

    public JsonNode? Settings { get; init; }

    /// <summary>
    /// The text of files to write into the corpus's workspace, keyed by relative path. Each replaces the corpus's
    /// project file of the same name.
    /// </summary>
    public IReadOnlyDictionary<string, string> ProjectFiles { get; init; } = new Dictionary<string, string>();

    public DiagnosticsMode Diagnostics { get; init; }

    public SubjectTimes Times { get; init; } = new();

    public IReadOnlyList<ClientMessage> AfterInitialized { get; init; } = [];

    /// <summary>The message by which the server signals that it has finished loading, or null.</summary>
    public Signal? Ready { get; init; }

    /// <summary>The message by which the server signals the end of a pass, or null.</summary>
    public Signal? Done { get; init; }

    public bool IsRoslynPipeline => Pipeline is not null && Language == BuiltInSubjects.CSharp;

    /// <summary>
    /// Returns a hash of the settings that define the subject. When the hash changes, new series begin.
    /// </summary>
    public string Fingerprint()
    {
        // These settings are hashed only if they are set, so that a subject which uses none of them keeps its
        // fingerprint, and with it its series.
        object?[] optionalSettings =
        [
            AfterInitialized.Count > 0 ? AfterInitialized : null,
            Done,
            Build is null ? Releases?.Identity : null,
            ClassPath.Count > 0 ? ClassPath.Select(System.IO.Path.GetFileName) : null,
        ];
        return Fingerprints.Of([
            Language,
            Command,
            Pipeline,
            System.IO.Path.GetFileName(Project),
            Analyzers.Select(System.IO.Path.GetFileName),
            Environment,
            InitializationOptions,
            Settings,
            ProjectFiles,
            ResultJson.NameOf(Diagnostics),
            .. optionalSettings.OfType<object>(),
        ]);
    }
}
