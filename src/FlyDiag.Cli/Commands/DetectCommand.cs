using System.CommandLine;
using System.Globalization;
using FlyDiag.Cli.Output;
using FlyDiag.Input;
using FlyDiag.Reporting.Words;
using FlyDiag.Results.Detection;
using FlyDiag.Results.Metrics;
using FlyDiag.Results.Model;
using FlyDiag.Results.Storage;
using FlyDiag.Results.Trends;

namespace FlyDiag.Cli.Commands;

/// <summary>
/// The <c>detect</c> command, which looks for steps in the stored history or in CSV files. It exits with 0 whatever it
/// finds: a step stays in the history permanently, so it would fail every later build. <c>nightly</c> is the command
/// that gates a build.
/// </summary>
internal static class DetectCommand
{
    public static Command Create()
    {
        var files = new Argument<string[]>("CSV")
        {
            Description = "One series in each file, oldest row first; without any, the stored history",
            Arity = ArgumentArity.ZeroOrMore,
        };
        var column = new Option<string>("--column")
        {
            Description = "The CSV column to read [default: value, or the only one with measurements]",
            HelpName = "NAME",
        };
        var command = new Command(
            "detect",
            CommandLine.Describe(
                "Find where measurements changed, in the stored history or in CSV files.",
                "detect times.csv --column total_ms"
            )
        )
        {
            files,
            column,
            CommonOptions.Json,
            CommonOptions.Reports,
        };
        command.SetAction(parsed =>
        {
            var json = parsed.GetValue(CommonOptions.Json);
            if (parsed.GetValue(files) is { Length: > 0 } paths)
            {
                DetectInFiles(paths, parsed.GetValue(column), json);
            }
            else if (parsed.GetValue(column) is null)
            {
                DetectInHistory(new RunStore(parsed.GetValue(CommonOptions.Reports)!, Terminal.Warn), json);
            }
            else
            {
                throw new InputException("--column needs a CSV file");
            }

            return ExitCode.Success;
        });
        return command;
    }

    private static void DetectInFiles(string[] paths, string? column, bool json)
    {
        var seriesByName = new OrderedDictionary<string, CsvSeries>();
        foreach (var path in paths.DistinctBy(path => path.Length > 0 ? Path.GetFullPath(path) : path))
        {
            var name = path.EndsWith(".csv", StringComparison.OrdinalIgnoreCase)
                ? Path.GetFileNameWithoutExtension(path)
                : Path.GetFileName(path);
            var series = CsvSeries.Analyse(path, column);
            if (!seriesByName.TryAdd(name, series))
            {
                throw new InputException(
                    $"{path}: another file is also called '{name}', and series are told apart by name"
                );
            }

            if (series.Gaps > 0)
            {
                Terminal.Warn($"{path}: left out {series.Gaps} of {series.Rows} rows, whose value is missing or zero");
            }
        }

        if (json)
        {
            Terminal.Json(seriesByName.ToDictionary(entry => entry.Key, entry => entry.Value.Steps));
            return;
        }

        foreach (var (name, series) in seriesByName)
        {
            var lines = series
                .Steps.Select(step => $"{DescribeTime(AnomalyKind.Step, step.Ratio)} from index {step.Index}")
                .Concat(
                    series.NewestFarOff is { } farOff
                        ? [$"{DescribeTime(AnomalyKind.NewestFarOff, farOff.Ratio)} from index {farOff.Index}"]
                        : []
                );
            foreach (var line in lines.DefaultIfEmpty($"no change in {series.Rows} rows"))
            {
                Terminal.Line($"{name}: {line}");
            }
        }
    }

    private static void DetectInHistory(RunStore store, bool json)
    {
        var history = RunHistory.From(StoredRuns.Require(store, store.LoadSummaries()), MetricCatalog.All);
        var anomalies = Anomalies.InEveryMetric(history);
        if (json)
        {
            PrintAsJson(history, anomalies);
            return;
        }

        var listed = Anomalies.WithoutRepeats(anomalies);
        var commits = Wording.Count(history.Commits.Count, "commit");
        Terminal.Line(
            $"Found {Wording.Count(listed.Count, "change")} in {history.Series.Count} series over {commits}."
        );
        foreach (var anomaly in listed.OrderByDescending(anomaly => anomaly.IsRegression))
        {
            var name =
                history.Machines.Count > 1 || anomaly.Series.Engine != Engines.Sampler
                    ? LongName(anomaly.Series)
                    : Name(anomaly.Series);
            Terminal.Line(
                $"{name}: {Describe(anomaly)} in {Label(anomaly.Before)}..{Label(anomaly.After)} {anomaly.After.Title}".TrimEnd()
            );
        }
    }

    /// <summary>Prints an object that maps the long name of every series to its anomalies, which may be none.</summary>
    private static void PrintAsJson(RunHistory history, IReadOnlyList<Anomaly> anomalies)
    {
        var anomaliesBySeries = anomalies.ToLookup(anomaly => anomaly.Series);
        var seriesByName = history.Series.ToLookup(series => LongName(series.Key));
        Terminal.Json(
            seriesByName.ToDictionary(
                sameName => sameName.Key,
                sameName =>
                    sameName.SelectMany(
                        series => anomaliesBySeries[series.Key],
                        (series, anomaly) =>
                            new
                            {
                                Index = series
                                    .Points.TakeWhile(point => !ReferenceEquals(point.Commit, anomaly.After))
                                    .Count(),
                                anomaly.Ratio,
                                anomaly.Difference,
                                anomaly.Kind,
                                Regression = anomaly.IsRegression,
                                Before = anomaly.Before.Id,
                                After = anomaly.After.Id,
                                anomaly.Series,
                            }
                    )
            )
        );
    }

    private static string Describe(Anomaly anomaly)
    {
        if (anomaly.Kind == AnomalyKind.Stopped)
        {
            return "stopped giving times";
        }

        var metric = MetricCatalog.Of(anomaly.Series.Metric);
        if (metric.Unit == MetricUnit.Milliseconds && anomaly.Ratio is { } ratio)
        {
            return DescribeTime(anomaly.Kind, ratio);
        }

        var size = anomaly.Difference is { } difference
            ? Wording.Signed(difference, metric.Unit) + metric.RateSuffix
            : Percentage(anomaly.Ratio!.Value);
        return $"{(anomaly.IsRegression ? "higher" : "lower")} ({size}{Caveat(anomaly.Kind)})";
    }

    private static string DescribeTime(AnomalyKind kind, double ratio) =>
        $"{(ratio > 1 ? "slower" : "faster")} ({Percentage(ratio)}{Caveat(kind)})";

    private static string Percentage(double ratio) => (ratio - 1).ToString("+0.0%;-0.0%", CultureInfo.InvariantCulture);

    private static string Caveat(AnomalyKind kind) => kind == AnomalyKind.Step ? "" : ", too new to be sure";

    private static string Name(SeriesId key) => $"{key.Subject} {key.Case} {key.Metric}";

    private static string LongName(SeriesId key) =>
        $"{Name(key)} ({key.Engine}, machine {key.Machine}, settings {key.Fingerprint})";

    /// <summary>Returns a commit's name, or the date for results that belong to no commit.</summary>
    private static string Label(CommitInfo commit) =>
        commit.Id == CommitInfo.None.Id
            ? commit.Date!.Value.UtcDateTime.ToString("s", CultureInfo.InvariantCulture) + "Z"
            : commit.Name;
}
