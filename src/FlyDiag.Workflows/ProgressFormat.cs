using FlyDiag.Results;
using FlyDiag.Results.Metrics;
using FlyDiag.Results.Model;

namespace FlyDiag.Workflows;

/// <summary>Formats numbers, commits and paths for progress lines and terminal output.</summary>
internal static class ProgressFormat
{
    public static string Interval(Estimate? estimate) =>
        estimate is null ? "" : $"{Numbers.Rounded(estimate.Median)} ({Bounds(estimate)})";

    /// <summary>
    /// Formats a ratio with its interval. A counted metric gets three decimals, since counts can resolve a tenth of a
    /// percent.
    /// </summary>
    public static string Ratio(Estimate? ratio, MetricDefinition metric) =>
        ratio is { Median: >= 0.1 and < 10 } && metric.IsCounted
            ? FormattableString.Invariant($"{ratio.Median:0.000} ({ratio.Low:0.000}–{ratio.High:0.000})")
            : Interval(ratio);

    public static string Megabytes(long? bytes) => bytes is { } known ? $"{known / (1024 * 1024)} MB" : "unknown";

    public static string Commit(CommitInfo commit) =>
        $"{commit.Name}{(commit.Dirty ? " (with uncommitted changes)" : "")}";

    /// <summary>Returns the path relative to the current directory, unless the given spelling is shorter.</summary>
    public static string Path(string path) =>
        new[] { System.IO.Path.GetRelativePath(".", path), path }.MinBy(spelling => spelling.Length)!;

    private static string Bounds(Estimate estimate) =>
        $"{Numbers.Rounded(estimate.Low)}–{Numbers.Rounded(estimate.High)}";
}
