using System.CommandLine;
using FlyDiag.Cli.Output;
using FlyDiag.Cli.Running;
using FlyDiag.Input;
using FlyDiag.Results;
using FlyDiag.Results.Model;
using static FlyDiag.Cli.Commands.MeasuringOptions;

namespace FlyDiag.Cli.Commands;

internal static class BisectCommand
{
    private static readonly Argument<string> Good = new("GOOD") { Description = "A commit that is fast" };
    private static readonly Argument<string> Bad = new("BAD") { Description = "A later commit that is slow" };

    public static Command Create()
    {
        var summary = CommandLine.Describe(
            "Find the commit that slowed a case.",
            "bisect v1.0 main --subject file-scoped --filter csharp/plain/1000/edit"
        );
        var command = new Command("bisect", summary) { Good, Bad }.With([.. Selecting, Threshold, Budget]);
        command.SetAction(RunAsync);
        return command;
    }

    private static async Task<int> RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        var request = RequestOf(parsed);
        var site = await SiteOf(parsed, request, cancellation);
        var comparer = ComparerOf(parsed, site);
        var json = parsed.GetValue(CommonOptions.Json);
        var line = await LineOfCommitsAsync(
            site,
            parsed.GetRequiredValue(Good),
            parsed.GetRequiredValue(Bad),
            cancellation
        );
        var workload = await request.ResolveAsync(cancellation);
        site.RequireRevisedSubject(workload);

        var ends = await comparer.CompareAsync(
            await CommitAt(0),
            await CommitAt(line.Count - 1),
            workload,
            cancellation
        );
        ComparisonTable.Print(ends, Terminal.Progress);
        ComparisonTable.PrintFailures(ends);
        if (
            ends.Results.Where(result => result.Verdict == Verdict.Slower).MaxBy(result => result.Ratio!.Low)
            is not { } target
        )
        {
            var failed = ends.Results.Any(result => result.Verdict == Verdict.Failed);
            await PrintAsync(
                new BisectionOutcome(
                    null,
                    [],
                    failed ? "GOOD or BAD could not be measured" : "BAD is not clearly slower than GOOD"
                ),
                null
            );
            return failed ? ExitCode.MeasurementFailed : ExitCode.Fine;
        }

        var narrowed = workload.BySubject(
            (subject, measured) => subject.Name == target.Subject && measured.Name == target.Case
        );
        await PrintAsync(await new Bisection(line.Count, target, CompareAsync).RunAsync(), target);
        return ExitCode.Regression;

        Task<CommitInfo> CommitAt(int index) => site.Repository.CommitAsync(line[index], cancellation);

        async Task<ComparisonResult> CompareAsync(int before, int after)
        {
            var comparison = await comparer.CompareAsync(
                await CommitAt(before),
                await CommitAt(after),
                narrowed,
                cancellation
            );
            var result = comparison.Results.First(result => result.Metric == target.Metric);
            Terminal.Note(
                result.Ratio is null ? $"  stepped over: {result.Detail}" : $"  ratio {Figures.Interval(result.Ratio)}"
            );
            return result;
        }

        async Task PrintAsync(BisectionOutcome outcome, ComparisonResult? slowed)
        {
            if (json)
            {
                var suspects = outcome.Suspects.Select(index => line[index]);
                Terminal.Json(
                    new
                    {
                        Commit = outcome.Culprit is { } index ? line[index] : null,
                        outcome.Reason,
                        Suspects = suspects,
                        Overall = slowed,
                        outcome.Confirmation,
                    }
                );
                return;
            }

            Terminal.Line(
                outcome.Culprit is null
                    ? $"No single commit is to blame: {outcome.Reason}."
                    : "This commit is to blame:"
            );
            foreach (var index in outcome.Suspects)
            {
                Terminal.Line($"  {line[index]} {(await CommitAt(index)).Title}");
            }

            if (outcome.Confirmation is { Ratio: not null } last)
            {
                Terminal.Line(
                    $"{last.Subject} on {last.Case}, {ResultJson.NameOf(last.Metric)}: {Figures.Interval(last.Ratio)} times its parent's. {last.Detail}".TrimEnd()
                );
            }
        }
    }

    /// <summary>GOOD, then BAD's first parents after it.</summary>
    private static async Task<IReadOnlyList<string>> LineOfCommitsAsync(
        Site site,
        string goodName,
        string badName,
        CancellationToken cancellation
    )
    {
        var good = (await site.Repository.CommitAsync(goodName, cancellation)).Id;
        var bad = (await site.Repository.CommitAsync(badName, cancellation)).Id;
        if (good == bad || !await site.Repository.IsAncestorAsync(good, bad, cancellation))
        {
            throw new InputException(
                $"'{goodName}' is not an ancestor of '{badName}'; the good commit must be the older one"
            );
        }

        var later = await site.Repository.FirstParentsAsync($"{good}..{bad}", cancellation);
        return (await site.Repository.CommitAsync(later[0], cancellation)).Parents.Contains(good)
            ? [good, .. later]
            : throw new InputException(
                $"'{goodName}' is not among the first parents of '{badName}'; name a commit of the main line"
            );
    }
}
