using FlyDiag.Results;
using FlyDiag.Results.Model;

namespace FlyDiag.Measuring.Scenarios;

/// <summary>
/// An analyzer may skip code that has an error, as Roslyn's flow analysis does. This holds the time that a subject
/// reports for each analyzer with the marker's error against its time without it.
/// </summary>
internal static class HiddenAnalysis
{
    private const string Kind = "hidden_analysis";

    /// <summary>A busy machine can make one pass look like this, but hardly five of six, for one analyzer.</summary>
    private const int PairsNeeded = 5;

    private const int MostPairs = 6;
    private const double FarLonger = 1.5;

    /// <summary>Less than this share of the pass, or than a time slice, would not change what is concluded.</summary>
    private const double LeastShare = 0.1;

    private const double LeastMs = 5;

    /// <param name="earlier">Any pass of the case, which shows whether the subject times analyzers.</param>
    public static async Task<Flag?> ReviewAsync(Editor editor, Observation earlier, CancellationToken cancellation)
    {
        if (earlier.Attribution is not { AnalyzersMs.Count: > 0 } || !editor.Session.Client.Traits.WantsChanges)
        {
            return null;
        }

        List<Saving> savings = [];
        for (var pair = 0; MostOfOneAnalyzer(savings).Count + MostPairs - pair >= PairsNeeded; pair++)
        {
            if (await TryCleanPassAsync(editor, cancellation) is not { } clean)
            {
                return new Flag(Kind, $"without the error, a pass did not end within 'timeout'; {Advice(editor)}");
            }

            savings.AddRange(SavingsIn(clean, await PassAsync(editor, Marker.New(), cancellation)));
            if (MostOfOneAnalyzer(savings) is { Count: >= PairsNeeded } sure)
            {
                var least = sure.MinBy(saving => saving.CleanMs)!;
                return new Flag(
                    Kind,
                    $"{least.Analyzer} takes {Numbers.Rounded(least.CleanMs)} ms without the error and "
                        + $"{Numbers.Rounded(least.PlantedMs)} ms with it, so these times lack its work; "
                        + Advice(editor)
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

    private static List<Saving> MostOfOneAnalyzer(List<Saving> savings) =>
        [
            .. savings
                .GroupBy(saving => saving.Analyzer)
                .MaxBy(own => (own.Count(), own.Sum(saving => saving.CleanMs - saving.PlantedMs)))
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

    /// <summary>The whole text is sent, which fits whatever a scenario has left in the document.</summary>
    private static Task<Observation> PassAsync(Editor editor, string? marker, CancellationToken cancellation) =>
        editor.ApplyAsync(editor.ChangeOf(marker, editor.Main.Edit(marker, new LineRange(0, 0))), cancellation);

    private static string Advice(Editor editor) =>
        $"the error is at line {editor.Case.Document.EditLine}: choose a 'line' in a short function, in a [[file]]";

    private sealed record Saving(string Analyzer, double CleanMs, double PlantedMs);
}
