using System.Globalization;
using FlyDiag.Input;
using FlyDiag.Results;
using FlyDiag.Results.Metrics;
using FlyDiag.Results.Model;

namespace FlyDiag.Reporting.Words;

/// <summary>Formats numbers and names for the charts, the pages, the Markdown and the terminal.</summary>
internal static class Wording
{
    private const int Kilobyte = 1024;

    /// <summary>Formats a number that is already round, with thousands separators and without trailing zeros.</summary>
    public static string Exact(double value) => value.ToString("#,0.#########", CultureInfo.InvariantCulture);

    public static string Duration(double ms) => $"{Numbers.Rounded(ms * Unit(ms).PerMs)} {Unit(ms).Name}";

    /// <summary>Formats a long time, such as a wait, in whole hours, minutes or seconds.</summary>
    public static string Wait(TimeSpan time) =>
        time switch
        {
            { TotalHours: >= 2 } => $"{Math.Round(time.TotalHours)} hours",
            { TotalMinutes: >= 2 } => $"{Math.Round(time.TotalMinutes)} min",
            _ => $"{Math.Ceiling(time.TotalSeconds)} s",
        };

    public static string FromTo(double beforeMs, double afterMs) =>
        $"{Numbers.Rounded(beforeMs * Unit(afterMs).PerMs)} → {Duration(afterMs)}";

    public static string Value(double value, MetricUnit unit)
    {
        if (value < 0)
        {
            return "−" + Value(-value, unit);
        }

        if (unit == MetricUnit.Milliseconds)
        {
            return Duration(value);
        }

        return unit == MetricUnit.Bytes ? Bytes(value) : Amount(value);
    }

    public static string Signed(double value, MetricUnit unit) =>
        (value < 0 ? "−" : "+") + Value(Math.Abs(value), unit);

    /// <summary>Formats two values as "before → after". If both have the same unit, it is written only once.</summary>
    public static string FromTo(double before, double after, MetricUnit unit)
    {
        var (from, to) = (Value(before, unit).Split(' '), Value(after, unit));
        if (unit == MetricUnit.Milliseconds && Math.Min(before, after) >= 0)
        {
            return FromTo(before, after);
        }

        return from is [var number, var name] && to.EndsWith($" {name}", StringComparison.Ordinal)
            ? $"{number} → {to}"
            : $"{string.Join(' ', from)} → {to}";
    }

    /// <summary>
    /// Formats a count. Millions keep at least four digits, since counts are precise enough to show a change of 1%.
    /// </summary>
    public static string Amount(double count)
    {
        if (count < 1e6)
        {
            return Exact(Math.Round(count));
        }

        var format = count switch
        {
            < 1e7 => "N3",
            < 1e8 => "N2",
            _ => "N1",
        };
        return (count / 1e6).ToString(format, CultureInfo.InvariantCulture) + " million";
    }

    /// <summary>
    /// Chooses the unit for a time: milliseconds, except for the far shorter times of microbenchmarks.
    /// </summary>
    public static (string Name, double PerMs) Unit(double ms) =>
        ms switch
        {
            > 0 and < 0.000_999_5 => ("ns", 1e6),
            > 0 and < 0.099_95 => ("µs", 1e3),
            _ => ("ms", 1),
        };

    public static string Bytes(double bytes) =>
        bytes switch
        {
            < 10 * Kilobyte => $"{Exact(Math.Round(bytes))} B",
            < 1000 * Kilobyte => $"{Numbers.Rounded(bytes / Kilobyte)} KB",
            _ => $"{Numbers.Rounded(bytes / Limits.Megabyte)} MB",
        };

    public static string Percent(double fraction) =>
        (fraction * 100).ToString(Math.Abs(fraction) < 0.0995 ? "0.0" : "0", CultureInfo.InvariantCulture) + "%";

    /// <summary>Formats a ratio as a signed percentage, such as "+31%" for 1.31.</summary>
    public static string Change(double ratio) => (ratio < 1 ? "−" : "+") + Percent(Math.Abs(ratio - 1));

    public static string Count(int count, string noun) => $"{Exact(count)} {noun}{(count == 1 ? "" : "s")}";

    /// <summary>Joins items as in a sentence: "a", "a and b", or "a, b and c".</summary>
    public static string List(IEnumerable<string> items) =>
        items.ToArray() switch
        {
            [] => "",
            [var only] => only,
            [.. var others, var last] => $"{string.Join(", ", others)} and {last}",
        };

    public static string AndMore(string first, int others) => others > 0 ? $"{first} and {others} more" : first;

    public static string Capitalized(string text) =>
        text.Length == 0 ? text : char.ToUpperInvariant(text[0]) + text[1..];

    public static string Shortened(string text, int length) =>
        text.EnumerateRunes().Skip(length).Any() ? string.Concat(text.EnumerateRunes().Take(length)) + "…" : text;

    public static string Name(MachineInfo machine) =>
        string.Join(
            ", ",
            new[]
            {
                machine.Name,
                machine.Cpu,
                machine.Cores > 0 ? Count(machine.Cores, "core") : null,
                machine.Os,
            }.Where(part => !string.IsNullOrEmpty(part))
        );

    public static string Name(CommitInfo commit) => commit.Name + (commit.Dirty ? " with uncommitted changes" : "");

    public static string EngineName(string engine) =>
        engine switch
        {
            Engines.Sampler => "paired sampler",
            Engines.BenchmarkDotNet => "BenchmarkDotNet",
            Engines.Csv => "imported CSV",
            _ => engine,
        };

    public static string Time(DateTimeOffset time) =>
        time.UtcDateTime.ToString("yyyy-MM-dd HH:mm 'UTC'", CultureInfo.InvariantCulture);

    /// <summary>Returns the words for a value that is below the baseline's, and for one that is above it.</summary>
    public static (string Less, string More) Directions(MetricDefinition? metric) =>
        metric is null || metric.Unit == MetricUnit.Milliseconds ? ("sooner", "later") : ("lower", "higher");

    /// <summary>
    /// Describes a ratio, as in "18× sooner" or "4.0% later", or as "within noise" if its interval includes 1.
    /// </summary>
    /// <param name="baseline">
    /// The name of what the ratio compares with, or null if the sentence has already named it.
    /// </param>
    public static string DescribeRatio(Estimate ratio, string? baseline = null, MetricDefinition? metric = null)
    {
        if (ratio.Low <= 1 && ratio.High >= 1)
        {
            return baseline is null ? "within noise" : $"within noise of {baseline}";
        }

        var (less, more) = Directions(metric);
        var factor = Math.Max(ratio.Median, 1 / ratio.Median);
        var size =
            factor < 2
                ? Percent(Math.Abs(ratio.Median - 1))
                : factor.ToString(factor < 9.95 ? "0.0" : "N0", CultureInfo.InvariantCulture) + "×";
        return $"{size} {(ratio.Median < 1 ? less : more)}{(baseline is null ? "" : $" than {baseline}")}";
    }
}
