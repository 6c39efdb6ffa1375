using FlyDiag.Results.Changes;
using FlyDiag.Results.Storage;
using static FlyDiag.Reporting.Tests.Support.MadeUp;

namespace FlyDiag.Reporting.Tests.Support;

/// <summary>Made-up runs and pairs of one subject on one case.</summary>
internal static class PairedHistory
{
    public const string Subject = "file-scoped";
    public const string Case = "a.py/edit";

    public static Run RunAt(int commit, double total) =>
        Run([Result(Subject, Case, total / 10, total, 0.01, commit)], Commit(commit));

    /// <summary>Both times have moved by this ratio.</summary>
    public static PairedComparison Between(int before, int after, double ratio, double spread = 0.02)
    {
        var verdict =
            ratio == 1 ? Verdict.Same
            : ratio > 1 ? Verdict.Slower
            : Verdict.Faster;
        return ComparisonFormat.Read(
            new Comparison(
                Commit(before),
                Commit(after),
                0.05,
                [
                    Compared(Case, Metric.First, verdict, ratio, spread),
                    Compared(Case, Metric.Total, verdict, ratio, spread),
                ]
            )
        );
    }

    /// <param name="changes">By default, what the comparison shows.</param>
    public static void AddNight(
        this ReportsFolder reports,
        PairedComparison comparison,
        IEnumerable<Change> changes = null,
        params string[] accepted
    ) =>
        new CheckpointStore(reports.Store).Add(
            new Checkpoint
            {
                Started = comparison.Head.Date.Value,
                Commit = comparison.Head,
                Nightly = true,
                Comparisons = [comparison],
                Changes = [.. changes ?? ChangeFinder.In(comparison)],
                Accepted = accepted,
            },
            rulings: []
        );
}
