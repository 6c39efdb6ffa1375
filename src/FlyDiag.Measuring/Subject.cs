using System.Text.Json.Nodes;
using FlyDiag.Measuring.Lsp;
using FlyDiag.Results.Model;

namespace FlyDiag.Measuring;

/// <summary>A language server, and how to start and treat it.</summary>
public sealed record Subject
{
    public required string Name { get; init; }

    public required string Language { get; init; }

    /// <summary>
    /// A hash of the settings that affect the subject's times. It includes nothing that differs between checkouts.
    /// </summary>
    public string Fingerprint { get; init; } = "";

    public required IReadOnlyList<string> Command { get; init; }

    public required string WorkingDirectory { get; init; }

    /// <summary>The folder that the server is told is open in the editor.</summary>
    public required string Workspace { get; init; }

    public IReadOnlyDictionary<string, string> Environment { get; init; } = new Dictionary<string, string>();

    public JsonNode? InitializationOptions { get; init; }

    public JsonNode? Settings { get; init; }

    public DiagnosticsMode Diagnostics { get; init; }

    /// <summary>
    /// The client capabilities to announce for requests such as hover. The client announces only those that it needs,
    /// because a server may do extra work to prepare for each.
    /// </summary>
    internal IReadOnlyList<(string Name, object Value)> RequestCapabilities { get; init; } = [];

    /// <summary>
    /// Whether the subject is a built-in pipeline. Such a subject must also report the planted warnings, each with its
    /// expected code, and must signal the end of every pass.
    /// </summary>
    public bool IsReferenceCompiler
    {
        get => Guarantees == Guarantees.BuiltIn;
        init => Guarantees = value ? Guarantees.BuiltIn : default;
    }

    public SubjectTimes Times { get; init; } = new();

    internal Guarantees Guarantees { get; init; }

    /// <summary>
    /// The revision of the way in which this subject is timed, which is stored as <see cref="CaseResult.Method"/>.
    /// Built-in pipelines have null, which means the first revision, because no later change to the client affects
    /// their times.
    /// </summary>
    internal int? TimingMethod => Guarantees == Guarantees.BuiltIn ? null : 3;

    /// <summary>
    /// The folder that the placeholder <c>{release}</c> stands for. Null means the working directory.
    /// </summary>
    internal string? ReleaseFolder { get; init; }

    /// <summary>The messages that the client sends right after <c>initialized</c>.</summary>
    internal IReadOnlyList<ClientMessage> AfterInitialized { get; init; } = [];

    /// <summary>The signal that the server sends once it has loaded, if one is configured.</summary>
    internal Signal? Ready { get; init; }

    /// <summary>The signal that the server sends at the end of a pass, if one is configured.</summary>
    internal Signal? Done { get; init; }

    /// <summary>
    /// The document whose first diagnostic ends the start-up time. Null means the document of the first case.
    /// </summary>
    internal Document? StartupDocument { get; init; }

    /// <summary>Whether the workspace belongs to the harness, which may then write to its files.</summary>
    internal bool OwnsWorkspace { get; init; }

    /// <summary>
    /// Checks that the right program was started. It takes the ids of the subject's processes, and returns what is
    /// wrong with them, or null.
    /// </summary>
    internal Func<IEnumerable<int>, string?>? CheckProgram { get; init; }

    /// <summary>
    /// The folders that hold the code of the measured repository or package. Null means the working directory.
    /// </summary>
    internal IReadOnlyList<string>? OwnFolders { get; init; }

    /// <summary>The folder relative to which the paths of the subject's source files are shown.</summary>
    internal string Root => ReleaseFolder ?? WorkingDirectory;
}

/// <summary>A message that the subject's configuration tells the client to send.</summary>
/// <param name="IsRequest">Whether the message is sent with an id. The client does not wait for the reply.</param>
internal sealed record ClientMessage(string Method, JsonNode? Params, bool IsRequest);

public enum DiagnosticsMode
{
    /// <summary>Pulls if the server offers it, as an editor does, and otherwise takes pushed diagnostics.</summary>
    Auto,
    Push,
    Pull,
}

/// <summary>How long the harness waits for a subject. None of this waiting is included in a sample's time.</summary>
public sealed record SubjectTimes
{
    public TimeSpan Timeout { get; init; } = TimeSpan.FromSeconds(30);

    /// <summary>
    /// The time limit for the reply to <c>initialize</c>. The same limit applies again to the first diagnostics,
    /// because they wait for the project to load.
    /// </summary>
    public TimeSpan StartupTimeout { get; init; } = TimeSpan.FromSeconds(60);

    /// <summary>The shortest silence that ends a sample, if the subject sends no end signal.</summary>
    public TimeSpan Quiet { get; init; } = TimeSpan.FromMilliseconds(200);

    /// <summary>
    /// The length of a warm-up window. A new process is warm once its samples in one window are no faster than those in
    /// the window before.
    /// </summary>
    public TimeSpan WarmupWindow { get; init; } = TimeSpan.FromSeconds(1);

    /// <summary>
    /// How long the harness waits after the first diagnostics of a pass for a second phase of them. It waits this long
    /// in only one pass of each subject.
    /// </summary>
    public TimeSpan Patience { get; init; } = TimeSpan.FromSeconds(3);

    /// <summary>
    /// How long a subject may do nothing, while the harness waits for its answer, before the case fails.
    /// </summary>
    public TimeSpan IdleTimeout { get; init; } = TimeSpan.FromSeconds(6);
}
