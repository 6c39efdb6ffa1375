using FlyDiag.Results.Model;

namespace FlyDiag.Results.Exporting;

/// <summary>Writes the <c>customSmallerIsBetter</c> input of github-action-benchmark.</summary>
internal static class GitHubActionExport
{
    public static string Write(IReadOnlyList<Run> runs) =>
        JsonExport.Document(
            from row in ExportRow.Of(runs)
            let time = row.Point.Value
            where time is not null
            select new
            {
                row.Name,
                Unit = row.Unit.Name,
                Value = time.Median,
                Range = $"± {Numbers.Rounded((time.High - time.Low) / 2)}",
                Extra = $"median; interval {Numbers.Rounded(time.Low)} to {Numbers.Rounded(time.High)} "
                    + row.Unit.Name,
            }
        );
}
