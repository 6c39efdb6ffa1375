using System.Globalization;
using FlyDiag.Results.Model;

namespace FlyDiag.Cli.Output;

/// <summary>How numbers and commits are spelled in the terminal.</summary>
internal static class Figures
{
    private const int SignificantDigits = 3;

    public static string Number(double value)
    {
        var decimals = value <= 0 ? 0 : Math.Clamp(SignificantDigits - 1 - (int)Math.Floor(Math.Log10(value)), 0, 6);
        return value.ToString($"F{decimals}", CultureInfo.InvariantCulture);
    }

    public static string Interval(Estimate? estimate) => estimate is null ? "" : $"{Number(estimate.Median)} ({Number(estimate.Low)}–{Number(estimate.High)})";

    public static string Megabytes(long? bytes) => bytes is { } known ? $"{known / (1024 * 1024)} MB" : "unknown";

    public static string ShortId(string id) => id[..Math.Min(id.Length, 10)];

    public static string Commit(CommitInfo commit) => $"{ShortId(commit.Id)}{(commit.Dirty ? " (with uncommitted changes)" : "")}";

    /// <summary>Relative where that is shorter.</summary>
    public static string Path(string path) => new[] { System.IO.Path.GetRelativePath(".", path), path }.MinBy(spelling => spelling.Length)!;
}
