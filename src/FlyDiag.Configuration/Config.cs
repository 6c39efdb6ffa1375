using System.Text.Json.Nodes;
using FlyDiag.Measuring;
using FlyDiag.Measuring.Lsp;
using FlyDiag.Results;

namespace FlyDiag.Configuration;

/// <summary>The content of flydiag.toml; empty where there is none.</summary>
/// <param name="Path">Absolute, whether or not the file exists.</param>
internal sealed record Config(string Path)
{
    public const string DefaultName = "flydiag.toml";

    public string Directory => System.IO.Path.GetDirectoryName(Path)!;

    public IReadOnlyList<SubjectSettings> Subjects { get; init; } = [];

    public IReadOnlyList<UserFile> Files { get; init; } = [];

    /// <summary>Empty for the default ones.</summary>
    public IReadOnlyList<Scenario> Scenarios { get; init; } = [];

    /// <summary>These globs choose the cases where the command line does not.</summary>
    public IReadOnlyList<string> Cases { get; init; } = [];

    public IReadOnlyList<string> Requests { get; init; } = [];

    public TimeSpan? Keystroke { get; init; }

    /// <summary>Commits whose slowdown is known and does not fail a nightly run.</summary>
    public IReadOnlyList<string> Accepted { get; init; } = [];

    /// <summary>The names of metrics that fail a comparison too.</summary>
    public IReadOnlyList<string> Gates { get; init; } = [];

    /// <summary>Fractions, by the metric's name.</summary>
    public IReadOnlyDictionary<string, double> Thresholds { get; init; } = new Dictionary<string, double>();

    /// <summary>A BenchmarkDotNet project for nightly runs.</summary>
    public string? Benchmarks { get; init; }
}

/// <param name="Name">Its path as the names of its cases spell it.</param>
/// <param name="Workspace">The root of its real project.</param>
internal sealed record UserFile(string Name, Document Document, string Workspace);

/// <summary>A subject as configured, for any revision. It has either a command or a built-in pipeline.</summary>
internal sealed record SubjectSettings
{
    public required string Name { get; init; }

    public required string Language { get; init; }

    public IReadOnlyList<string>? Command { get; init; }

    public string? Pipeline { get; init; }

    /// <summary>Absolute: like the corpus, it is input, and the same for every revision.</summary>
    public string? Project { get; init; }

    /// <summary>The jars and folders of classes of a Kotlin project. They are absolute, and input too.</summary>
    public IReadOnlyList<string> ClassPath { get; init; } = [];

    /// <summary>Relative to the revision's root, since they are what is measured.</summary>
    public IReadOnlyList<string> Analyzers { get; init; } = [];

    public string? Build { get; init; }

    public ReleaseSource? Releases { get; init; }

    /// <summary>Run in the corpus's workspace once its project files are written.</summary>
    public string? Prepare { get; init; }

    public IReadOnlyDictionary<string, string> Environment { get; init; } = new Dictionary<string, string>();

    public JsonNode? InitializationOptions { get; init; }

    public JsonNode? Settings { get; init; }

    /// <summary>Text by relative path; they replace the corpus's project files of the same name.</summary>
    public IReadOnlyDictionary<string, string> ProjectFiles { get; init; } = new Dictionary<string, string>();

    public DiagnosticsMode Diagnostics { get; init; }

    public SubjectTimes Times { get; init; } = new();

    public IReadOnlyList<ClientMessage> AfterInitialized { get; init; } = [];

    public Signal? Ready { get; init; }

    public Signal? Done { get; init; }

    public bool IsRoslynPipeline => Pipeline is not null && Language == BuiltInSubjects.CSharp;

    public string Fingerprint()
    {
        // Only what is used is added, so that a subject which uses none of it keeps its series.
        object?[] extras =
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
            .. extras.OfType<object>(),
        ]);
    }
}
