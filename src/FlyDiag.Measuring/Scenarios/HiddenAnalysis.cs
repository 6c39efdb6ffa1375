using FlyDiag.Results;
using FlyDiag.Results.Model;

namespace FlyDiag.Measuring.Scenarios;

/// <summary>
/// Flags a case in which the marker's error hides an analyzer's work. An analyzer may skip code that has an error, as
/// Roslyn's flow analysis does. The check compares the time that the subject reports for each analyzer in passes with
/// and without the marker's error.
/// </summary>
internal static class HiddenAnalysis
{
    private const string Kind = "hidden_analysis";

    /// <summary>
    /// The number of pairs in which the same analyzer must take far longer without the error. A busy machine can cause
    /// that in one pair, but hardly in five of six.
    /// </summary>
    private const int PairsNeeded = 5;

    private const int MostPairs = 6;
    private const double FarLonger = 1.5;

    /// <summary>
    /// A saving of less than this share of the pass is ignored, because it would not change any conclusion.
    /// </summary>
    private const double LeastShare = 0.1;

    /// <summary>A saving of less than about one time slice is ignored for the same reason.</summary>
    private const double LeastMs = 5;

    /// <summary>Returns a flag if the error hides an analyzer's work, and otherwise null.</summary>
    /// <param name="earlier">
    /// Any earlier pass of the case, which shows whether the subject reports its analyzers' times.
    /// </param>
    public static async Task<Flag?> ReviewAsync(Editor editor, Observation earlier, CancellationToken cancellation)
    {
        if (earlier.Attribution is not { AnalyzersMs.Count: > 0 } || !editor.Session.Client.Traits.WantsChanges)
        {
            return null;
        }

        List<Saving> savings = [];

        // The loop ends once the remaining pairs cannot bring any analyzer to the number that is needed.
        for (var pair = 0; SavingsOfTopAnalyzer(savings).Count + MostPairs - pair >= PairsNeeded; pair++)
        {
            if (await TryCleanPassAsync(editor, cancellation) is not { } clean)
            {
                return new Flag(Kind, $"without the error, a pass did not end within 'timeout'; {Remedy(editor)}");
            }

            savings.AddRange(SavingsIn(clean, await PassAsync(editor, Marker.New(), cancellation)));
            if (SavingsOfTopAnalyzer(savings) is { Count: >= PairsNeeded } confirmed)
            {
                var least = confirmed.MinBy(saving => saving.CleanMs)!;
                return new Flag(
                    Kind,
                    $"{least.Analyzer} takes {Numbers.Rounded(least.CleanMs)} ms without the error and "
                        + $"{Numbers.Rounded(least.PlantedMs)} ms with it, so these times lack its work; "
                        + Remedy(editor)
                );
            }
        }

        return null;
    }

    private static IEnumerable<Saving> SavingsIn(Observation clean, Observation planted) =>
        from analyzer in clean.Attribution?.AnalyzersMs ?? new Dictionary<string, double>()
        let plantedMs = planted.Attribution?.AnalyzersMs.GetValueOrDefault(analyzer.Key) ?? 0
        where
            analyzer.Value > plantedMs * FarLonger
            && analyzer.Value - plantedMs > Math.Max(LeastMs, planted.Total.TotalMilliseconds * LeastShare)
        select new Saving(analyzer.Key, analyzer.Value, plantedMs);

    /// <summary>Returns the savings of the analyzer that has the most. A tie goes to the larger total.</summary>
    private static List<Saving> SavingsOfTopAnalyzer(List<Saving> savings) =>
        [
            .. savings
                .GroupBy(saving => saving.Analyzer)
                .MaxBy(ofAnalyzer => (ofAnalyzer.Count(), ofAnalyzer.Sum(saving => saving.CleanMs - saving.PlantedMs)))
                ?? Enumerable.Empty<Saving>(),
        ];

    private static async Task<Observation?> TryCleanPassAsync(Editor editor, CancellationToken cancellation)
    {
        try
        {
            return await PassAsync(editor, marker: null, cancellation);
        }
        catch (SubjectFailedException failure) when (failure.Status == CaseStatus.Timeout)
        {
            return null;
        }
    }

    /// <summary>
    /// Runs one pass. It sends the whole text, which works whatever the scenario has left in the document.
    /// </summary>
    private static Task<Observation> PassAsync(Editor editor, string? marker, CancellationToken cancellation) =>
        editor.ApplyAsync(editor.ChangeOf(marker, editor.Main.Edit(marker, new LineRange(0, 0))), cancellation);

    private static string Remedy(Editor editor) =>
        $"the error is at line {editor.Case.Document.EditLine}: choose a 'line' in a short function, in a [[file]]";

    /// <summary>The times of an analyzer that was far quicker with the error than without it, in one pair.</summary>
    private sealed record Saving(string Analyzer, double CleanMs, double PlantedMs);
}
