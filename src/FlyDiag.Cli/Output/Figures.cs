using FlyDiag.Results;
using FlyDiag.Results.Model;

namespace FlyDiag.Cli.Output;

/// <summary>How numbers and commits are spelled in the terminal.</summary>
internal static class Figures
{
    public static string Interval(Estimate? estimate) =>
        estimate is null
            ? ""
            : $"{Numbers.Rounded(estimate.Median)} ({Numbers.Rounded(estimate.Low)}–{Numbers.Rounded(estimate.High)})";

    public static string Megabytes(long? bytes) => bytes is { } known ? $"{known / (1024 * 1024)} MB" : "unknown";

    public static string Commit(CommitInfo commit) =>
        $"{CommitIds.Abbreviate(commit.Id)}{(commit.Dirty ? " (with uncommitted changes)" : "")}";

    /// <summary>Relative where that is shorter.</summary>
    public static string Path(string path) =>
        new[] { System.IO.Path.GetRelativePath(".", path), path }.MinBy(spelling => spelling.Length)!;
}
