using System.CommandLine;
using System.Diagnostics;
using FlyDiag.Cli.Output;
using FlyDiag.Input;
using FlyDiag.Reporting;
using FlyDiag.Reporting.Words;
using FlyDiag.Results.Storage;
using FlyDiag.Workflows.Selection;

namespace FlyDiag.Cli.Commands;

/// <summary>The <c>report</c> command, which redraws pages and charts from the stored results.</summary>
internal static class ReportCommand
{
    private static readonly TimeSpan ProgressInterval = TimeSpan.FromSeconds(5);

    public static Command Create()
    {
        var commits = new Argument<string[]>("COMMIT")
        {
            Description = "Redraw only these commits: a stored hash, or its beginning",
            Arity = ArgumentArity.ZeroOrMore,
        };
        var all = new Option<bool>("--all") { Description = "Redraw every commit, each with its charts" };
        var series = new Option<string[]>("--series")
        {
            Description = "Only write these cases' histories as SVG and PNG; * matches any text; may be repeated",
            HelpName = "CASE",
        };
        var command = new Command(
            "report",
            CommandLine.Describe(
                "Redraw the missing and stale commit pages, and the history page, from the run files.",
                "report --reports nightly-results"
            )
        )
        {
            commits,
            all,
            series,
            CommonOptions.Reports,
        };
        command.SetAction(
            (parsed, cancellation) =>
                Task.Run(
                    () =>
                        Run(
                            new RunStore(parsed.GetValue(CommonOptions.Reports)!, Terminal.Warn),
                            parsed.GetValue(commits) ?? [],
                            parsed.GetValue(all),
                            parsed.GetValue(series) ?? [],
                            cancellation
                        ),
                    cancellation
                )
        );
        return command;
    }

    private static int Run(RunStore store, string[] commits, bool all, string[] series, CancellationToken cancellation)
    {
        if (all && commits.Length > 0)
        {
            throw new InputException("name commits or give --all, not both");
        }

        if (series.Length > 0 && (all || commits.Length > 0))
        {
            throw new InputException("--series draws whole histories, and takes neither commits nor --all");
        }

        var stored = store.Commits();
        if (stored.Count == 0 && new ComparisonStore(store).Folders().Count == 0)
        {
            throw new InputException(
                $"no runs under {store.Root}; measure with 'flydiag run', or name the folder with --reports"
            );
        }

        if (series.Length > 0)
        {
            var pictures = Report.DrawSeries(store, name => series.Any(pattern => Glob.Matches(pattern, name)));
            pictures.ForEach(Terminal.Line);
            return pictures.Count > 0
                ? ExitCode.Success
                : throw new InputException(
                    $"no case with a stored time matches '{string.Join("' or '", series)}'; * matches any text"
                );
        }

        if (commits.Length > 0)
        {
            RedrawCommits(store, [.. commits.Select(prefix => Resolve(prefix, stored))]);
        }
        else
        {
            Refresh(store, all, cancellation);
        }

        Terminal.Line(Report.IndexPath(store));
        return ExitCode.Success;
    }

    private static void RedrawCommits(RunStore store, List<string> ids)
    {
        Report.Update(store, ids);
        foreach (var page in ids.Distinct().Select(id => Report.CommitPagePath(store, id)).Where(File.Exists))
        {
            Terminal.Line(page);
        }
    }

    private static void Refresh(RunStore store, bool all, CancellationToken cancellation)
    {
        var sinceLastNote = Stopwatch.StartNew();
        void ReportProgress(int done, int total)
        {
            if (done < total && sinceLastNote.Elapsed > ProgressInterval)
            {
                Terminal.Note($"drawing: {done} of {total} commits");
                sinceLastNote.Restart();
            }
        }

        var redrawn = Report.Refresh(store, all, ReportProgress, cancellation);
        Terminal.Note($"Redrew {Wording.Count(redrawn.Pages, "commit page")}.");
        if (redrawn.WithCharts < redrawn.Pages)
        {
            Terminal.Note(
                $"Only the newest {redrawn.WithCharts} of them have charts. "
                    + "To draw more, run 'flydiag report COMMIT' or add --all."
            );
        }
    }

    /// <summary>Returns the stored commit whose id is the prefix, or else the only one that starts with it.</summary>
    private static string Resolve(string prefix, IReadOnlyList<string> stored)
    {
        if (stored.Contains(prefix))
        {
            return prefix;
        }

        var matches = stored.Where(id => id.StartsWith(prefix, StringComparison.OrdinalIgnoreCase)).ToList();
        return matches switch
        {
            [var only] => only,
            [] => throw new InputException($"no stored commit begins with '{prefix}'"),
            _ => throw new InputException(
                $"{matches.Count} stored commits begin with '{prefix}'; give more of the hash"
            ),
        };
    }
}
