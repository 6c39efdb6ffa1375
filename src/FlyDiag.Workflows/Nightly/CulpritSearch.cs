using FlyDiag.Input;
using FlyDiag.Results.Model;
using FlyDiag.Workflows.Baselines;
using FlyDiag.Workflows.Comparing;
using FlyDiag.Workflows.Inspecting;
using FlyDiag.Workflows.Projects;
using FlyDiag.Workflows.Selection;

namespace FlyDiag.Workflows.Nightly;

/// <summary>
/// Bisects a night's regressions. One commit usually slows many cases, so each search is tried on the others.
/// </summary>
/// <param name="reported">Commits that have failed an earlier night.</param>
internal sealed class CulpritSearch(
    UserProject project,
    RevisionComparer comparer,
    Workload workload,
    CheckedCommit night,
    CommitRanges ranges,
    IReadOnlySet<string> reported
)
{
    /// <summary>Each search can take a build and a budget for every halving.</summary>
    private const int MostSearches = 3;

    private int searches;

    public bool WithProfiles { get; init; }

    public List<Ruling> Regressions { get; } = [];

    /// <summary>Further cases that a reported commit turns out to have slowed.</summary>
    public List<Ruling> Known { get; } = [];

    public List<string> Notices { get; } = [];

    public async Task RunAsync(IEnumerable<Ruling> slower, CancellationToken cancellation)
    {
        foreach (var range in slower.GroupBy(ruling => (ruling.Before, ruling.After)))
        {
            var open = range.OrderByDescending(ruling => ruling.Decisive.Ratio!.Low).ToList();
            try
            {
                var line = await CommitLine.BetweenAsync(
                    project,
                    range.Key.Before,
                    await ranges.HeadAsync(range.Key.After),
                    cancellation
                );
                while (open.Count > 0 && (line.Count == 2 || searches++ < MostSearches))
                {
                    await ExplainFirstAsync(line, open, cancellation);
                }

                Notices.AddRange(
                    open.Count > 0
                        ? [$"{open.Count} more of the regressions were not bisected; 'flydiag bisect' does that"]
                        : []
                );
            }
            catch (InputException failure)
            {
                Notices.Add($"the bisection stopped: {failure.Message}");
            }

            Regressions.AddRange(open);
        }
    }

    /// <summary>
    /// Takes the first ruling, and all that the same commit explains, out of <paramref name="open"/>.
    /// </summary>
    private async Task ExplainFirstAsync(CommitLine line, List<Ruling> open, CancellationToken cancellation)
    {
        var first = open[0];
        var lastGood = night.Cases.First(watched => watched.Id == first.Id).LastCheck?.Head.Id;
        var found = await line.SearchAsync(
            comparer,
            first.Decisive,
            workload.Only(CasesOf(first)),
            lastGood,
            cancellation
        );
        if (found.Commit is null)
        {
            Notices.Add($"no single commit is to blame for {first.Id}: {found.Reason}");
            Regressions.Add(first);
            open.RemoveAt(0);
            return;
        }

        var culprit = found.Suspects[0];
        List<Ruling> explained =
            line.Count == 2 ? [.. open] : [first, .. await SlowerInAsync(culprit.Parents[0], culprit.Id, open[1..])];
        var isKnown = reported.Contains(culprit.Id);
        var since = isKnown && culprit.Id != first.After ? await SlowerInAsync(culprit.Id, first.After, explained) : [];
        open.RemoveAll(explained.Contains);
        var growth =
            WithProfiles && !isKnown
                ? await new GrowthWorkflow(project).TryExplainAsync(culprit, workload.Only([first.Id]), cancellation)
                : null;
        (isKnown ? Known : Regressions).AddRange(
            explained
                .Except(since)
                .Select(ruling =>
                    (ruling == first ? WithGrowth(ruling, growth) : ruling) with
                    {
                        Culprit = culprit.Id,
                        CulpritTitle = culprit.Title,
                    }
                )
        );

        // A reported commit must not hide a new slowdown after it.
        Regressions.AddRange(since);
    }

    private Ruling WithGrowth(Ruling ruling, Growth? growth) =>
        growth is null
            ? ruling
            : ruling with
            {
                Grew = [.. growth.Grew.Take(GrowthWorkflow.BriefList)],
                FlameGraph = Path.GetRelativePath(project.Store.Root, growth.Page).Replace('\\', '/'),
            };

    private async Task<List<Ruling>> SlowerInAsync(string before, string after, List<Ruling> rulings)
    {
        if (rulings.Count == 0)
        {
            return [];
        }

        var comparison = await ranges.CompareAsync(before, after, rulings.SelectMany(CasesOf), comparer.ForSearch());
        var slower = night.Rulings.Of(comparison).Where(ruling => ruling.IsSlower).ToList();
        return rulings.FindAll(ruling =>
            slower.Any(other =>
                other.Id == ruling.Id
                || (other.Subject == ruling.Subject && (other.Overall ?? ruling.Overall) is not null)
            )
        );
    }

    /// <summary>The case, or all of its subject's where they are slower only together.</summary>
    private IEnumerable<CaseId> CasesOf(Ruling ruling) =>
        ruling.Result.Verdict == Verdict.Slower
            ? [ruling.Id]
            : night.Cases.Select(watched => watched.Id).Where(id => id.Subject == ruling.Subject && night.Answered(id));
}
