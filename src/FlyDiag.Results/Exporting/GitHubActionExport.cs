using FlyDiag.Results.Model;

namespace FlyDiag.Results.Exporting;

/// <summary>github-action-benchmark's <c>customSmallerIsBetter</c> input.</summary>
internal static class GitHubActionExport
{
    public static string Write(IReadOnlyList<Run> runs) => JsonExport.Document(
        from figure in Figure.Of(runs)
        let time = figure.Point.Value
        where time is not null
        select new
        {
            figure.Name,
            Unit = "ms",
            Value = time.Median,
            Range = $"± {Digits.Three((time.High - time.Low) / 2)}",
            Extra = $"median; interval {Digits.Three(time.Low)} to {Digits.Three(time.High)} ms",
        });
}
