using FlyDiag.Results.Model;

namespace FlyDiag.Measuring.Scenarios;

/// <summary>
/// One kind of timed change, for one case in one launch. To add one, implement this and name it in
/// <see cref="ScenarioCatalog"/>.
/// </summary>
internal interface IScenario
{
    ScenarioNeeds Needs => default;

    /// <summary>Its change leaves a new name in the main document, about which an editor would ask.</summary>
    bool TakesRequests => false;

    /// <summary>The names of the optional metrics that its samples give.</summary>
    IReadOnlyList<string> Metrics => [];

    /// <summary>What only this scenario reads of a case, for its fingerprint; null for nothing.</summary>
    object? InputOf(Case measured) => null;

    /// <summary>Where the case's text takes each sample's marker.</summary>
    MarkedText TextOf(Document document);

    /// <summary>Opens the main document with the marker's error in it.</summary>
    Change Begin(Editor editor, string marker) => editor.Opening(marker);

    /// <summary>Why the subject cannot take part, by its capabilities alone; null if it may.</summary>
    string? ObstacleIn(Editor editor) =>
        editor.Session.Client.Traits.WantsChanges ? null : "it does not ask to be told of edits: its sync kind is None";

    /// <summary>Brings the editor to the state before the change. Not timed.</summary>
    Task PrepareAsync(Editor editor, string marker, CancellationToken cancellation) =>
        editor.ClearUnnamedErrorsAsync(() => editor.Editing(null), cancellation);

    /// <summary>The timed change, and the list that ends it.</summary>
    Change ChangeOf(Editor editor, string marker);

    /// <summary>What it means if the subject falls idle without reporting the first passes; null for a fault.</summary>
    string? MeaningOfSilence => null;

    /// <summary>After the first launch's samples: a reason to doubt them, if there is one.</summary>
    Task<Flag?> ReviewAsync(Editor editor, IReadOnlyList<TimeSpan> totals, CancellationToken cancellation) =>
        Task.FromResult<Flag?>(null);

    /// <summary>The messages that close what the scenario has opened.</summary>
    IEnumerable<object> End(Editor editor) => [editor.Main.Close()];
}

/// <summary>Messages that are sent in one piece, and what the subject must then report.</summary>
/// <param name="Version">Of the main document.</param>
internal sealed record Change(IReadOnlyList<object> Messages, int Version, Expectation Expectation)
{
    /// <summary>Those that it opens or edits, in that order; null for the main document alone.</summary>
    public IReadOnlyList<EditorDocument>? Documents { get; init; }

    /// <summary>Nothing was on screen before.</summary>
    public bool Opens { get; init; }

    /// <summary>What a pulled server pushes counts too.</summary>
    public bool AddsPushes { get; init; }

    /// <summary>Sent one by one before the clock starts, <see cref="Keystroke"/> apart.</summary>
    public IReadOnlyList<object> EarlierKeys { get; init; } = [];

    public TimeSpan Keystroke { get; init; }

    /// <summary>The case's requests are sent with it.</summary>
    public bool HasRequests { get; init; }

    /// <summary>Given the observation as it begins, by which a count knows when the pass ends.</summary>
    public Action<Observation>? Sent { get; init; }
}
