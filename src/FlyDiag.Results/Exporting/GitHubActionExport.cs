using FlyDiag.Results.Model;

namespace FlyDiag.Results.Exporting;

/// <summary>github-action-benchmark's <c>customSmallerIsBetter</c> input.</summary>
internal static class GitHubActionExport
{
    public static string Write(IReadOnlyList<Run> runs) =>
        JsonExport.Document(
            from figure in Figure.Of(runs)
            let time = figure.Point.Value
            where time is not null
            select new
            {
                figure.Name,
                Unit = "ms",
                Value = time.Median,
                Range = $"± {Numbers.Rounded((time.High - time.Low) / 2)}",
                Extra = $"median; interval {Numbers.Rounded(time.Low)} to {Numbers.Rounded(time.High)} ms",
            }
        );
}
