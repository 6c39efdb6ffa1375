using FlyDiag.Results.Metrics;
using FlyDiag.Results.Model;

namespace FlyDiag.Measuring.Scenarios;

/// <summary>
/// A long session of edits. In a corpus file, each planted name is changed in turn. In a user's file the same place is
/// edited every time, because no other is known to produce an error.
/// </summary>
internal sealed class SoakScenario : IScenario
{
    private readonly Dictionary<int, string> names = [];
    private int edits;

    public ScenarioNeeds Needs => new() { StartsNewProcess = true };

    public bool RunsOnlyIfNamed => true;

    public IReadOnlyList<string> Metrics => [Leak.Key, Creep.Key];

    public MarkedText TextOf(Document document) =>
        document.Planted?.Count(plant => plant.UndefinedName is not null) > 1
            ? MarkedText.WithRenamedPlants(document)
            : MarkedText.WithInsertedLine(document);

    public EditorChange Begin(Editor editor, string marker)
    {
        foreach (var line in editor.Main.Text.MarkerLines)
        {
            names[line] = marker;
        }

        return editor.Opening(marker);
    }

    public EditorChange ChangeOf(Editor editor, string marker)
    {
        if (!editor.Expectation.ByName || editor.Main.Text.Edited.Count > 0)
        {
            return editor.Editing(marker);
        }

        var line = names.Keys.Order().ElementAt(edits++ % names.Count);
        names[line] = marker;
        var message = editor.Main.Edit(new Fill(marker) { ByLine = names.ToDictionary() }, new LineRange(line, 1));
        var expectation = editor.Expectation with
        {
            Marker = marker,
            MarkerLines = new HashSet<int> { line },
            Expected =
            [
                .. editor.Expectation.Expected.Select(expected =>
                    expected with
                    {
                        IsOwn = expected.IsOwn && expected.Line == line,
                    }
                ),
            ],
        };
        return new EditorChange([message], editor.Main.Version, expectation);
    }

    public IReadOnlyDictionary<string, double> TakeReadings(Editor editor) =>
        new Dictionary<string, double> { [Leak.Resident] = editor.Session.Process.Tree.ResidentBytes() };

    public IStoppingRule OwnStoppingRule(Action<string>? note) => new SoakStoppingRule(note);

    public Flag? FlagFor(IReadOnlyList<TakenSample> counted) => SoakStoppingRule.FlagIfTooShort(counted);

    public Task<Flag?> ReviewAsync(Editor editor, IReadOnlyList<TimeSpan> totals, CancellationToken cancellation)
    {
        const string Detail =
            "a JVM can leak inside a heap that is already resident, so resident memory cannot rule out a leak; "
            + "to make one show, give it a small heap with -Xms and -Xmn, and no -XX:+AlwaysPreTouch";
        return Task.FromResult(editor.Session.Process.Tree.HasJvm() ? new Flag(Flag.ResidentHeap, Detail) : null);
    }
}
