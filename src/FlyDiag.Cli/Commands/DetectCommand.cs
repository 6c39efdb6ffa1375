using System.CommandLine;
using System.Globalization;
using FlyDiag.Cli.Output;
using FlyDiag.Input;
using FlyDiag.Results;
using FlyDiag.Results.Detection;
using FlyDiag.Results.Model;
using FlyDiag.Results.Storage;
using FlyDiag.Results.Trends;

namespace FlyDiag.Cli.Commands;

/// <summary>
/// Exits 0 whatever it finds: a step stays in the history for good, so it cannot gate a build. That is <c>nightly</c>'s
/// job.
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
                "Find where times changed, in the stored history or in CSV files.",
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
                InFiles(paths, parsed.GetValue(column), json);
            }
            else if (parsed.GetValue(column) is null)
            {
                InHistory(new RunStore(parsed.GetValue(CommonOptions.Reports)!, Terminal.Warn), json);
            }
            else
            {
                throw new InputException("--column needs a CSV file");
            }

            return ExitCode.Fine;
        });
        return command;
    }

    private static void InFiles(string[] paths, string? column, bool json)
    {
        var found = new OrderedDictionary<string, CsvSeries>();
        foreach (var path in paths.DistinctBy(path => path.Length > 0 ? Path.GetFullPath(path) : path))
        {
            var name = path.EndsWith(".csv", StringComparison.OrdinalIgnoreCase)
                ? Path.GetFileNameWithoutExtension(path)
                : Path.GetFileName(path);
            var series = CsvSeries.Analyse(path, column);
            if (!found.TryAdd(name, series))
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
            Terminal.Json(found.ToDictionary(entry => entry.Key, entry => entry.Value.Steps));
            return;
        }

        foreach (var (name, series) in found)
        {
            var lines = series
                .Steps.Select(step => $"{Describe(FindingKind.Step, step.Ratio)} from index {step.Index}")
                .Concat(
                    series.NewestFarOff is { } farOff
                        ? [$"{Describe(FindingKind.NewestFarOff, farOff.Ratio)} from index {farOff.Index}"]
                        : []
                );
            foreach (var line in lines.DefaultIfEmpty($"no change in {series.Rows} rows"))
            {
                Terminal.Line($"{name}: {line}");
            }
        }
    }

    private static void InHistory(RunStore store, bool json)
    {
        var history = History.From(StoredRuns.Require(store, store.LoadSummaries()));
        var findings = Findings.In(history);
        if (json)
        {
            var bySeries = findings.ToLookup(finding => finding.Series);
            Terminal.Json(
                history
                    .Series.ToLookup(series => LongName(series.Key))
                    .ToDictionary(
                        named => named.Key,
                        named =>
                            named.SelectMany(
                                series => bySeries[series.Key],
                                (series, finding) =>
                                    new
                                    {
                                        Index = series
                                            .Points.TakeWhile(point => !ReferenceEquals(point.Commit, finding.After))
                                            .Count(),
                                        finding.Ratio,
                                        finding.Kind,
                                        Regression = finding.IsRegression,
                                        Before = finding.Before.Id,
                                        After = finding.After.Id,
                                        finding.Series,
                                    }
                            )
                    )
            );
            return;
        }

        foreach (var finding in findings.OrderByDescending(finding => finding.IsRegression))
        {
            var name =
                history.Machines.Count > 1 || finding.Series.Engine != Engines.Sampler
                    ? LongName(finding.Series)
                    : Name(finding.Series);
            Terminal.Line(
                $"{name}: {Describe(finding.Kind, finding.Ratio)} in {Label(finding.Before)}..{Label(finding.After)} {finding.After.Title}".TrimEnd()
            );
        }

        Terminal.Line($"{findings.Count} found in {history.Series.Count} series over {history.Commits.Count} commits");
    }

    private static string Describe(FindingKind kind, double? ratio) =>
        kind switch
        {
            FindingKind.Stopped => "stopped giving times",
            _ => string.Create(
                CultureInfo.InvariantCulture,
                $"{(ratio > 1 ? "slower" : "faster")} "
                    + $"({ratio - 1:+0.0%;-0.0%}{(kind == FindingKind.Step ? "" : ", too new to be sure")})"
            ),
        };

    private static string Name(SeriesKey key) => $"{key.Subject} {key.Case} {ResultJson.NameOf(key.Metric)}";

    private static string LongName(SeriesKey key) =>
        $"{Name(key)} ({key.Engine}, machine {key.Machine}, settings {key.Fingerprint})";

    private static string Label(CommitInfo commit) =>
        commit.Id == CommitInfo.None.Id
            ? commit.Date!.Value.UtcDateTime.ToString("s", CultureInfo.InvariantCulture) + "Z"
            : commit.Name;
}
