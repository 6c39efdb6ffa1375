using FlyDiag.Results.Model;
using FlyDiag.Results.Statistics;

namespace FlyDiag.Measuring.Scenarios;

/// <summary>
/// A warm server, with the document closed, is given a text that it has not seen. A server that caches its results for
/// each function would find only one line new. Local variables are therefore renamed in each sample too, provided that
/// this changes no diagnostic.
/// </summary>
internal sealed class OpenScenario : IScenario
{
    /// <summary>
    /// If a smaller share of a file's lines has a renamed variable, a server may have cached much of the file.
    /// </summary>
    private const double EnoughRenamed = 0.2;

    /// <summary>Opening is suspiciously quick if it takes at most this many times as long as an edit.</summary>
    private const double LikeAnEdit = 1.25;

    /// <summary>
    /// Caching is suspected only if the file's first pass took at least this many times as long as a typical sample.
    /// </summary>
    private const double FarQuickerThanFirst = 2;
    private const int Edits = 3;

    /// <summary>
    /// The corpus languages whose servers cache results for each function. The servers of the other languages analyse a
    /// changed file from scratch.
    /// </summary>
    private static readonly string[] CachingLanguages = ["rust"];

    public bool TakesRequests => true;

    public MarkedText TextOf(Document document)
    {
        var text = document.Planted is null
            ? MarkedText.WithInsertedLine(document)
            : MarkedText.WithRenamedPlants(document);
        return document.Planted is null || CachingLanguages.Contains(document.Language)
            ? text.Renaming(LocalNames.In(document.Language, document.Text))
            : text;
    }

    public string? ObstacleIn(Editor editor) =>
        editor.Session.Client.Traits.WantsOpen
            ? null
            : "it does not ask to be told of open documents: its sync kind is None";

    public async Task PrepareAsync(Editor editor, string marker, CancellationToken cancellation)
    {
        if (editor.Profile is { IsPrimed: true, CanRenameLocals: null })
        {
            editor.Profile.CanRenameLocals =
                !editor.Session.Subject.Guarantees.ForgetsClosedDocuments
                && editor.Main.Text.RenamedShare > 0
                && await TryRenamingAsync(editor, cancellation);
        }

        await CloseAsync(editor, cancellation);
    }

    public EditorChange ChangeOf(Editor editor, string marker) =>
        editor.Opening(FillOf(marker, editor.Profile.CanRenameLocals == true));

    /// <summary>Returns a flag if the server seems to have answered the samples from its cache.</summary>
    public async Task<Flag?> ReviewAsync(Editor editor, IReadOnlyList<TimeSpan> totals, CancellationToken cancellation)
    {
        var isTextNew =
            editor.Case.Document.Planted is not null
            || editor.Session.Subject.Guarantees.ForgetsClosedDocuments
            || (editor.Profile.CanRenameLocals == true && editor.Main.Text.RenamedShare >= EnoughRenamed);
        if (
            isTextNew
            || !editor.Session.Client.Traits.WantsChanges
            || editor.Session.Profile.FirstPasses[editor.Main.Path] < MedianOf(totals) * FarQuickerThanFirst
        )
        {
            return null;
        }

        List<TimeSpan> edits = [];
        while (edits.Count < Edits)
        {
            await editor.ClearUnnamedErrorsAsync(() => WholeEdit(editor, null), cancellation);
            edits.Add((await editor.ApplyAsync(WholeEdit(editor, Marker.New()), cancellation)).Total);
        }

        // The openings were timed earlier, perhaps while the machine was busier, so even the quickest of them must be
        // slower than an edit.
        return totals.Min() > MedianOf(edits) * LikeAnEdit
            ? null
            : new Flag(
                "remembered",
                "opening took no longer than an edit, and far less than the first time; most of the text was "
                    + "the same in each sample, so a server that remembers it had little to do"
            );
    }

    private static TimeSpan MedianOf(IEnumerable<TimeSpan> times) =>
        TimeSpan.FromSeconds(Medians.Of(times.Select(time => time.TotalSeconds)));

    private static Fill FillOf(string marker, bool renamed) =>
        new(marker, Suffix: renamed ? Marker.SuffixOf(marker) : "");

    /// <summary>
    /// Returns a change that replaces the whole text. The local names in the open text may have any suffix, so no
    /// smaller edit is sure to be correct.
    /// </summary>
    private static EditorChange WholeEdit(Editor editor, string? marker) =>
        editor.Session.Client.Traits.WantsChanges
            ? editor.ChangeOf(marker, editor.Main.Edit(marker, new LineRange(0, 0)))
            : editor.ChangeOf(marker, editor.Main.Close(), editor.Main.Open(marker));

    private static async Task CloseAsync(Editor editor, CancellationToken cancellation)
    {
        await editor.ClearUnnamedErrorsAsync(() => WholeEdit(editor, null), cancellation);
        await editor.SendAsync([editor.Main.Close()], cancellation);
    }

    /// <summary>Opens the text with renamed locals, and returns whether its diagnostics stay the same.</summary>
    private static async Task<bool> TryRenamingAsync(Editor editor, CancellationToken cancellation)
    {
        var usual = editor.Profile.UsualPasses[(editor.Expectation with { Marker = "" }).Kind];
        var outline = usual.ListHash;
        await CloseAsync(editor, cancellation);
        try
        {
            var opening = editor.Opening(FillOf(Marker.New(), renamed: true));
            var change = opening with { Expectation = opening.Expectation with { Expected = [] } };
            var observation = await editor.ApplyAsync(change, cancellation);
            return observation.ListHash == outline;
        }
        catch (SubjectFailedException failure) when (failure.Status != CaseStatus.Crashed)
        {
            return false;
        }
    }
}
