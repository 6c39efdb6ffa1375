using FlyDiag.Results.Model;
using FlyDiag.Results.Statistics;

namespace FlyDiag.Measuring.Scenarios;

/// <summary>
/// A warm server, with the document closed, is given a text that it has not seen. A server that remembers functions
/// would find only one line new, so the local names are new in each sample too, where that changes no diagnostic.
/// </summary>
internal sealed class OpenScenario : IScenario
{
    /// <summary>With fewer of its lines renamed, much of a file may be remembered.</summary>
    private const double EnoughRenamed = 0.2;

    private const double LikeAnEdit = 1.25;
    private const double FarQuickerThanFirst = 2;
    private const int Edits = 3;

    /// <summary>The servers of the other corpus languages analyse a changed file anew.</summary>
    private static readonly string[] RememberedCorpora = ["rust"];

    public bool TakesRequests => true;

    public MarkedText TextOf(Document document)
    {
        var text = document.Planted is null
            ? MarkedText.WithInsertedLine(document)
            : MarkedText.WithRenamedPlants(document);
        return document.Planted is null || RememberedCorpora.Contains(document.Language)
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

    public Change ChangeOf(Editor editor, string marker) =>
        editor.Opening(FillOf(marker, editor.Profile.CanRenameLocals == true));

    public async Task<Flag?> ReviewAsync(Editor editor, IReadOnlyList<TimeSpan> totals, CancellationToken cancellation)
    {
        var isNew =
            editor.Case.Document.Planted is not null
            || editor.Session.Subject.Guarantees.ForgetsClosedDocuments
            || (editor.Profile.CanRenameLocals == true && editor.Main.Text.RenamedShare >= EnoughRenamed);
        if (
            isNew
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

        // The openings were timed earlier, perhaps on a busier machine, so even the quickest must be slower.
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

    /// <summary>The local names in the open text may have any suffix, so no smaller edit is sure to fit.</summary>
    private static Change WholeEdit(Editor editor, string? marker) =>
        editor.Session.Client.Traits.WantsChanges
            ? editor.ChangeOf(marker, editor.Main.Edit(marker, new LineRange(0, 0)))
            : editor.ChangeOf(marker, editor.Main.Close(), editor.Main.Open(marker));

    private static async Task CloseAsync(Editor editor, CancellationToken cancellation)
    {
        await editor.ClearUnnamedErrorsAsync(() => WholeEdit(editor, null), cancellation);
        await editor.SendAsync([editor.Main.Close()], cancellation);
    }

    private static async Task<bool> TryRenamingAsync(Editor editor, CancellationToken cancellation)
    {
        var usual = editor.Profile.UsualPasses[(editor.Expectation with { Marker = "" }).Kind];
        var outline = usual.Outline;
        await CloseAsync(editor, cancellation);
        try
        {
            var opening = editor.Opening(FillOf(Marker.New(), renamed: true));
            return (
                    await editor.ApplyAsync(
                        opening with
                        {
                            Expectation = opening.Expectation with { Expected = [] },
                        },
                        cancellation
                    )
                ).Outline == outline;
        }
        catch (SubjectFailedException failure) when (failure.Status != CaseStatus.Crashed)
        {
            return false;
        }
    }
}
