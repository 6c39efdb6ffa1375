using FlyDiag.Results.Model;

namespace FlyDiag.Measuring.Scenarios;

/// <summary>
/// One kind of timed change. An instance serves one case in one launch. To add a scenario, implement this interface and
/// list it in <see cref="ScenarioCatalog"/>.
/// </summary>
internal interface IScenario
{
    ScenarioNeeds Needs => default;

    /// <summary>
    /// Whether requests such as hover can be timed with the change. They need a change that leaves a new name in the
    /// main document.
    /// </summary>
    bool TakesRequests => false;

    /// <summary>Whether the scenario takes so long that <c>init</c> and <c>doctor</c> do not try it.</summary>
    bool RunsOnlyIfNamed => false;

    /// <summary>The names of the optional metrics that this scenario's samples provide.</summary>
    IReadOnlyList<string> Metrics => [];

    /// <summary>
    /// Returns the settings of a case that only this scenario uses, for the case's fingerprint, or null if there are
    /// none.
    /// </summary>
    object? InputOf(Case measured) => null;

    /// <summary>Returns the case's text, with the lines that take each sample's marker.</summary>
    MarkedText TextOf(Document document);

    /// <summary>Returns the first change, which opens the main document with the marker's error in it.</summary>
    EditorChange Begin(Editor editor, string marker) => editor.Opening(marker);

    /// <summary>Returns why the subject's capabilities rule out this scenario, or null if they allow it.</summary>
    string? ObstacleIn(Editor editor) =>
        editor.Session.Client.Traits.WantsChanges ? null : "it does not ask to be told of edits: its sync kind is None";

    /// <summary>Brings the editor to the state before the timed change. This step is not timed.</summary>
    Task PrepareAsync(Editor editor, string marker, CancellationToken cancellation) =>
        editor.ClearUnnamedErrorsAsync(() => editor.Editing(null), cancellation);

    /// <summary>Returns the timed change, with the diagnostics that end it.</summary>
    EditorChange ChangeOf(Editor editor, string marker);

    /// <summary>
    /// The reason to report the case as unsupported if the subject falls idle during the priming without reporting the
    /// marker. Null if that is an ordinary failure.
    /// </summary>
    string? MeaningOfSilence => null;

    /// <summary>
    /// Runs after the first launch's samples, and returns a flag if there is a reason to distrust them.
    /// </summary>
    Task<Flag?> ReviewAsync(Editor editor, IReadOnlyList<TimeSpan> totals, CancellationToken cancellation) =>
        Task.FromResult<Flag?>(null);

    /// <summary>
    /// Takes the scenario's own readings after a sample, by their column in samples.csv. They are stored with the
    /// sample, where a metric can read them.
    /// </summary>
    IReadOnlyDictionary<string, double> TakeReadings(Editor editor) => new Dictionary<string, double>();

    /// <summary>Returns the scenario's own stopping rule, or null if the plan decides when to stop.</summary>
    /// <param name="note">The rule calls this with its progress messages.</param>
    IStoppingRule? OwnStoppingRule(Action<string>? note) => null;

    /// <summary>Returns a flag if the samples of all launches are too weak for this scenario's metrics.</summary>
    Flag? FlagFor(IReadOnlyList<TakenSample> counted) => null;

    /// <summary>Returns the messages that close the documents that the scenario has opened.</summary>
    IEnumerable<object> End(Editor editor) => [editor.Main.Close()];
}

/// <summary>
/// One action in the editor: the messages that are sent in one write, and what the subject must then report.
/// </summary>
/// <param name="Version">The version of the main document after the change.</param>
internal sealed record EditorChange(IReadOnlyList<object> Messages, int Version, Expectation Expectation)
{
    /// <summary>
    /// The documents that the change opens or edits, in the order of its messages. Null means the main document alone.
    /// </summary>
    public IReadOnlyList<EditorDocument>? Documents { get; init; }

    /// <summary>Whether the change opens the document, so that no diagnostics were on screen before it.</summary>
    public bool Opens { get; init; }

    /// <summary>Whether pushed diagnostics are added to the list, even if the server is pulled.</summary>
    public bool AddsPushes { get; init; }

    /// <summary>The edits that are sent one by one before the clock starts, <see cref="Keystroke"/> apart.</summary>
    public IReadOnlyList<object> EarlierKeys { get; init; } = [];

    public TimeSpan Keystroke { get; init; }

    /// <summary>Whether the case's requests are sent with the change.</summary>
    public bool HasRequests { get; init; }

    /// <summary>
    /// Called with the observation right after the change is sent. A counter uses the observation to find out when the
    /// pass ends.
    /// </summary>
    public Action<Observation>? Sent { get; init; }
}
