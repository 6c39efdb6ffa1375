using FlyDiag.Results.Detection;
using FlyDiag.Results.Model;
using FlyDiag.Results.Trends;

namespace FlyDiag.Workflows.Nightly;

/// <summary>
/// A range of the history, as indices into its commits: something happened after the first, and by the second.
/// </summary>
internal readonly record struct CommitRange(int Before, int After)
{
    public bool Overlaps(CommitRange other) => Before < other.After && other.Before < After;
}

/// <summary>
/// A slowdown that the stored history hints at. It names no metric, since a comparison measures both.
/// </summary>
/// <param name="Wider">
/// For a step, which noise may have misplaced: the range with two more points on each side.
/// </param>
internal sealed record Suspicion(
    string Subject,
    string Case,
    string Fingerprint,
    CommitRange CommitRange,
    CommitRange? Wider
);

internal static class Suspicions
{
    /// <summary>The detector needs more points than this before it says anything.</summary>
    private const int ShortHistory = 3;

    /// <summary>
    /// So large a jump is worth a comparison even right after another change, when the detector knows no level yet.
    /// </summary>
    private const double LargeJump = 1.25;

    private const int StepSlack = 2;

    public static IEnumerable<Suspicion> In(History history, Func<SeriesKey, bool> isWatched, double threshold)
    {
        var places = PlacesOf(history);
        var findings = Findings.In(history).Where(finding => finding.Ratio > 1).ToLookup(finding => finding.Series);
        return history
            .Series.Where(series => isWatched(series.Key))
            .SelectMany(Of)
            .OrderBy(suspicion => suspicion.Wider is null)
            .DistinctBy(suspicion => suspicion with { Wider = null });

        IEnumerable<Suspicion> Of(Series series)
        {
            var timed = series
                .Points.Where(point => point.Value is not null && point.Commit.Id != CommitInfo.None.Id)
                .ToList();
            CommitRange Around(int index, int slack) =>
                new(
                    places[timed[Math.Max(0, index - 1 - slack)].Commit.Id],
                    places[timed[Math.Min(timed.Count - 1, index + slack)].Commit.Id]
                );
            Suspicion At(int index, bool isStep) =>
                new(
                    series.Key.Subject,
                    series.Key.Case,
                    series.Key.Fingerprint,
                    Around(index, 0),
                    isStep ? Around(index, StepSlack) : null
                );

            foreach (var finding in findings[series.Key])
            {
                if (timed.FindIndex(point => point.Commit.Id == finding.After.Id) is > 0 and var index)
                {
                    yield return At(index, finding.Kind == FindingKind.Step);
                }
            }

            if (
                timed is [.., { Value: { } previous }, { Value: { } newest }]
                && newest.Low > previous.High
                && newest.Median / previous.Median > (timed.Count <= ShortHistory ? 1 + threshold : LargeJump)
            )
            {
                yield return At(timed.Count - 1, isStep: false);
            }
        }
    }

    public static Dictionary<string, int> PlacesOf(History history) =>
        history
            .Commits.Index()
            .DistinctBy(entry => entry.Item.Id)
            .ToDictionary(entry => entry.Item.Id, entry => entry.Index);
}
