using FlyDiag.Reporting.Words;
using FlyDiag.Results.Changes;
using FlyDiag.Results.Model;
using FlyDiag.Workflows;
using FlyDiag.Workflows.Blame;
using FlyDiag.Workflows.Inspecting;

namespace FlyDiag.Cli.Output;

/// <summary>Prints the result of <c>bisect</c> as text, and builds the object that <c>--json</c> prints.</summary>
internal static class BisectPrinter
{
    public static void Print(BisectResult result, bool json)
    {
        foreach (var line in Lines(result))
        {
            Terminal.ResultLine(json, line);
        }

        foreach (var flag in result.Step?.Flags ?? [])
        {
            Terminal.Warn($"that case is flagged {flag.Kind}: {flag.Detail}");
        }
    }

    public static object Json(
        BisectResult result,
        ProfileComparison? growth,
        IReadOnlyCollection<OlderBuild> olderBuilds
    )
    {
        var suspects = result.Suspects.Select(commit => commit.Version ?? commit.Id).ToList();
        return new
        {
            Commit = result.IsProved ? suspects[0] : null,
            Suspect = result is { IsProved: false, Suspects.Count: 1 } ? suspects[0] : null,
            result.Reason,
            Suspects = suspects,
            Overall = JsonOf(result.Whole),
            Confirmation = JsonOf(result.Step),
            result.Remainder,
            result.Work,
            growth?.Grew,
            growth?.WaitingMs,
            FlameGraph = growth?.Page,
            OlderBuilds = olderBuilds,
        };

        // Verdicts on the metrics "first" and "total" keep the JSON shape in which they were released.
        object? JsonOf(MetricVerdict? verdict) =>
            verdict is not null && ComparisonFormat.IsTime(verdict)
                ? ComparisonFormat.ResultOf(verdict, result.Comparisons)
                : verdict;
    }

    private static IEnumerable<string> Lines(BisectResult result)
    {
        var (noun, parent) = result.Suspects is [{ Version: not null }, ..]
            ? ("release", "the previous release")
            : ("commit", "its parent");
        yield return result switch
        {
            { IsProved: true, Step: { Verdict: Verdict.Faster, Definition.IsCounted: true } } =>
                $"This {noun} cut the work:",
            { IsProved: true, Step.Verdict: Verdict.Faster } => $"This {noun} made it faster:",
            { IsProved: true } => $"This {noun} is to blame:",
            { IsUndecided: true } => $"Undecided: {result.Reason}.",
            _ => $"No single {noun} is to blame: {result.Reason}.",
        };
        if (result is { IsProved: false, Suspects.Count: > 0 })
        {
            yield return result.Suspects.Count == 1 ? $"The likeliest {noun}:" : "The suspects:";
        }

        foreach (var commit in result.Suspects)
        {
            yield return commit.Version is null
                ? $"  {commit.Id} {commit.Title}"
                : $"  {commit.Title} {commit.Version}";
        }

        if (result is { IsProved: true, Step: { Verdict: Verdict.Failed } failed })
        {
            yield return $"{VerdictWording.Where(failed)} works at {parent}, and fails at this {noun}: {failed.Detail}";
        }
        else if (result.Step is { Effect: not null } step)
        {
            var detail = step.Detail is null ? "" : $"; {step.Detail}";
            yield return $"{VerdictWording.Where(step)}, against {parent}: {VerdictWording.Full(step)}{detail}.";
        }

        foreach (var line in result.Work is null ? [] : FunctionWording.Of(result.Work).AsText())
        {
            yield return line;
        }

        if (result.Remainder is { } remainder)
        {
            yield return $"A further {Wording.Change(remainder)} comes from other {noun}s; "
                + "bisect before and after this one.";
        }

        if (result.Chart is not null)
        {
            yield return $"Chart and Markdown: {ProgressFormat.Path(result.Chart)}";
        }
    }
}
