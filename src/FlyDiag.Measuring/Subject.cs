using System.Text.Json.Nodes;
using FlyDiag.Measuring.Lsp;
using FlyDiag.Results.Model;

namespace FlyDiag.Measuring;

/// <summary>A language server, and how to start and treat it.</summary>
public sealed record Subject
{
    public required string Name { get; init; }

    public required string Language { get; init; }

    /// <summary>Of the settings that shape its times, and of nothing that differs between checkouts.</summary>
    public string Fingerprint { get; init; } = "";

    public required IReadOnlyList<string> Command { get; init; }

    public required string WorkingDirectory { get; init; }

    /// <summary>The folder that the server is told is open in the editor.</summary>
    public required string Workspace { get; init; }

    public IReadOnlyDictionary<string, string> Environment { get; init; } = new Dictionary<string, string>();

    public JsonNode? InitializationOptions { get; init; }

    public JsonNode? Settings { get; init; }

    public DiagnosticsMode Diagnostics { get; init; }

    /// <summary>The client announces only those that it needs, since a server may prepare for each.</summary>
    internal IReadOnlyList<(string Name, object Value)> RequestCapabilities { get; init; } = [];

    /// <summary>
    /// The subject is a built-in pipeline: it must report the planted warnings too, each under its code, and must say
    /// when a pass is over.
    /// </summary>
    public bool IsReferenceCompiler
    {
        get => Guarantees == Guarantees.BuiltIn;
        init => Guarantees = value ? Guarantees.BuiltIn : default;
    }

    public SubjectTimes Times { get; init; } = new();

    internal Guarantees Guarantees { get; init; }

    /// <summary>
    /// See <see cref="CaseResult.Method"/>. No change to the client since the first has touched a built-in pipeline.
    /// </summary>
    internal int? TimingMethod => Guarantees == Guarantees.BuiltIn ? null : 3;

    /// <summary>What <c>{release}</c> stands for; null for the working directory.</summary>
    internal string? ReleaseFolder { get; init; }

    /// <summary>Sent right after <c>initialized</c>.</summary>
    internal IReadOnlyList<ClientMessage> AfterInitialized { get; init; } = [];

    /// <summary>What the server sends once it has loaded.</summary>
    internal Signal? Ready { get; init; }

    /// <summary>What the server sends when a pass is over.</summary>
    internal Signal? Done { get; init; }

    /// <summary>The document whose first diagnostic ends the start-up; null for the first case's.</summary>
    internal Document? StartupDocument { get; init; }

    /// <summary>The workspace is the harness's own, so its files may be written.</summary>
    internal bool OwnsWorkspace { get; init; }

    /// <summary>Given the ids of its processes, says why they are not the program that was meant, or null.</summary>
    internal Func<IEnumerable<int>, string?>? CheckProgram { get; init; }

    /// <summary>
    /// These hold the code of the measured repository or package; null stands for the working directory.
    /// </summary>
    internal IReadOnlyList<string>? OwnFolders { get; init; }

    /// <summary>The paths of its source files are shown relative to this folder.</summary>
    internal string Root => ReleaseFolder ?? WorkingDirectory;
}

/// <param name="IsRequest">It has an id. The reply is not waited for.</param>
internal sealed record ClientMessage(string Method, JsonNode? Params, bool IsRequest);

public enum DiagnosticsMode
{
    /// <summary>As an editor does: pull where the server offers it.</summary>
    Auto,
    Push,
    Pull,
}

/// <summary>How long the harness waits for a subject. None of it is counted in a sample.</summary>
public sealed record SubjectTimes
{
    public TimeSpan Timeout { get; init; } = TimeSpan.FromSeconds(30);

    /// <summary>
    /// For the <c>initialize</c> reply, and again for the first diagnostics, which wait for the project to load.
    /// </summary>
    public TimeSpan StartupTimeout { get; init; } = TimeSpan.FromSeconds(60);

    /// <summary>The shortest silence that ends a sample which has no end signal.</summary>
    public TimeSpan Quiet { get; init; } = TimeSpan.FromMilliseconds(200);

    /// <summary>
    /// A fresh launch is warm when one stretch of this much work is no faster than the stretch before.
    /// </summary>
    public TimeSpan WarmupWindow { get; init; } = TimeSpan.FromSeconds(1);

    /// <summary>How long after its first phase a second one is looked for, once.</summary>
    public TimeSpan Patience { get; init; } = TimeSpan.FromSeconds(3);

    /// <summary>A subject that owes an answer and does nothing for this long has failed.</summary>
    public TimeSpan IdleTimeout { get; init; } = TimeSpan.FromSeconds(6);
}
