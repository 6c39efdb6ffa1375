using System.CommandLine;
using FlyDiag.Cli.Output;
using FlyDiag.Cli.Running;
using FlyDiag.Cli.Selection;
using FlyDiag.Input;
using FlyDiag.Reporting;
using FlyDiag.Results.Model;
using static FlyDiag.Cli.Commands.MeasuringOptions;

namespace FlyDiag.Cli.Commands;

internal static class BackfillCommand
{
    private static readonly Argument<string> Range = new("RANGE")
    {
        Description = "Commits as git names them, such as v1.0..main; first parents only",
    };
    private static readonly Option<string> Steps = new("--steps")
    {
        Description = "Measure only this many commits, evenly spaced",
        HelpName = "N",
    };
    private static readonly Option<bool> RetryFailed = new("--retry-failed")
    {
        Description = "Measure again where a failure is stored",
    };

    public static Command Create()
    {
        var summary = CommandLine.Describe(
            "Measure past commits, skipping what is stored.",
            "backfill HEAD~50..HEAD --steps 10"
        );
        var command = new Command("backfill", summary) { Range }.With([
            .. Selecting,
            Steps,
            RetryFailed,
            ShardOption,
            Launches,
            Rounds,
        ]);
        command.SetAction(RunAsync);
        return command;
    }

    /// <summary>The newest always, and the oldest too from two steps on.</summary>
    internal static IReadOnlyList<T> EvenlySpaced<T>(IReadOnlyList<T> commits, int? steps) =>
        steps switch
        {
            null => commits,
            1 => [commits[^1]],
            int count when count >= commits.Count => commits,
            int count =>
            [
                .. Enumerable
                    .Range(0, count)
                    .Select(step => commits[(int)((long)step * (commits.Count - 1) / (count - 1))]),
            ],
        };

    private static async Task<int> RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        var request = RequestOf(parsed);
        var site = await SiteOf(parsed, request, cancellation);
        var plan = PlanOf(parsed, request, site);
        var range = parsed.GetRequiredValue(Range);
        var all = await site.Repository.FirstParentsAsync(range, cancellation);
        var commits = EvenlySpaced(
            all.Count > 0 ? all : throw new InputException($"'{range}' holds no commits; the older one comes first"),
            Count(parsed, Steps)
        );
        var workload = await request.ResolveAsync(cancellation);
        site.RequireRevisedSubject(workload);
        site.Store.EnsureWritable();

        List<Run> runs = [];
        var skipped = 0;
        try
        {
            foreach (var (index, id) in commits.Index())
            {
                var missing = NotStored(workload, site.Store.Load(id), parsed.GetValue(RetryFailed));
                if (missing.Groups.Count == 0)
                {
                    skipped++;
                    continue;
                }

                var commit = await site.Repository.CommitAsync(id, cancellation);
                Terminal.Note($"Commit {index + 1} of {commits.Count}: {Figures.Commit(commit)} {commit.Title}");
                using var stage = await site.StageAsync(commit, cancellation);
                runs.Add(
                    await RunMeasurement.MeasureAsync(missing, stage, commit, plan, cancellation) with
                    {
                        Shard = request.Shard?.ToString(),
                    }
                );
                site.Store.Keep(runs[^1]);
                RunTable.PrintFailures(runs[^1]);
                cancellation.ThrowIfCancellationRequested();
            }
        }
        finally
        {
            Report.Update(site.Store, runs.Where(run => run.Results.Count > 0).Select(run => run.Commit.Id));
        }

        var json = parsed.GetValue(CommonOptions.Json);
        if (json)
        {
            Terminal.Json(
                new
                {
                    Skipped = skipped,
                    Runs = runs.Select(run => RunTable.Json(run, Report.CommitPagePath(site.Store, run.Commit.Id))),
                }
            );
        }

        Terminal.Beside(
            json,
            $"Measured {runs.Count} commits, {skipped} were stored already. History: "
                + $"{Figures.Path(Report.IndexPath(site.Store))}"
        );
        return RunKeeping.ExitCodeOf(runs);
    }

    /// <summary>An interrupted run may have only one launch of a case, so it does not count as stored.</summary>
    private static Workload NotStored(Workload workload, IEnumerable<Run> stored, bool retryFailed)
    {
        var machine = ThisMachine.Describe().Fingerprint;
        var known = stored
            .Where(run =>
                run is { Engine: Engines.Sampler, Partial: false, Commit.Dirty: false }
                && run.Machine.Fingerprint == machine
            )
            .SelectMany(run => run.Results)
            .Where(result => result.Status == CaseStatus.Ok || !retryFailed)
            .Select(result => (result.Subject, result.Case, result.Fingerprint))
            .ToHashSet();
        return workload.ByCase(
            (subject, measured) =>
                !known.Contains((subject.Name, measured.Name, measured.FingerprintFor(subject.Fingerprint())))
        );
    }
}
