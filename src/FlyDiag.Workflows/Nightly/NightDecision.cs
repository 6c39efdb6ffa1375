using FlyDiag.Input;
using FlyDiag.Results.Model;
using FlyDiag.Workflows.Baselines;

namespace FlyDiag.Workflows.Nightly;

/// <summary>The commits that a night looks at beside its baselines: real ones, or a simulation's.</summary>
internal interface ICommitRanges
{
    /// <exception cref="InputException">One of them cannot be checked out.</exception>
    Task<Comparison> CompareAsync(string before, string after, IEnumerable<CaseId> cases);

    /// <summary>What is left of the range up to tonight without its accepted commits; null if it holds none.</summary>
    Task<IReadOnlyList<(string Before, string After)>?> AroundAcceptedAsync(string before);
}

/// <summary>
/// Decides from a night's comparisons what has regressed, what could not be checked, and the next baselines.
/// </summary>
internal sealed class NightDecision(CheckedCommit night, ICommitRanges ranges)
{
    private readonly HashSet<CaseId> accepted = [];
    private readonly HashSet<CaseId> postponed = [];

    /// <summary>One for each case that was compared, but for those in which a slowdown is accepted.</summary>
    public List<Ruling> Rulings { get; } = [];

    /// <summary>Confirmed changes in ranges that hold an accepted commit.</summary>
    public List<Ruling> Accepted { get; } = [];

    public List<(CaseId Case, string Cause)> Unchecked { get; } = [];

    /// <summary>Cases whose history begins with this commit, because the baseline cannot answer them.</summary>
    public List<(CaseId Case, string Cause)> Restarted { get; } = [];

    private string Tonight => night.Run.Commit.Id;

    public async Task<PairedCheck> DecideAsync()
    {
        var rulings = night.Comparisons.SelectMany(night.Rulings.Of).ToDictionary(ruling => ruling.Id);
        foreach (var cases in night.Cases.Where(one => one.Baseline is not null).GroupBy(one => one.Baseline!.Commit))
        {
            var around = await ranges.AroundAcceptedAsync(cases.Key);
            if (around is not null)
            {
                await CheckAroundAcceptedAsync([.. cases.Select(one => one.Id)], rulings, around);
                continue;
            }

            foreach (var watched in cases)
            {
                Take(watched, rulings.GetValueOrDefault(watched.Id));
            }
        }

        var open = night
            .Cases.Where(watched => !accepted.Contains(watched.Id) && !postponed.Contains(watched.Id))
            .ToList();
        foreach (
            var suspects in HiddenLosses
                .In(night.Comparisons, open, Rulings.FindAll(ruling => ruling.IsSlower))
                .ToList()
        )
        {
            await CheckAsync(suspects.Key, Tonight, [.. suspects]);
        }

        return ToCheck();
    }

    private void Take(WatchedCase watched, Ruling? ruling)
    {
        if (night.Unavailable.TryGetValue(watched.Baseline!.Commit, out var cause))
        {
            Unchecked.Add((watched.Id, cause));
        }
        else if (ruling is not null && BaselineMoves.StartsAfresh(watched, ruling.Result))
        {
            Restarted.Add((watched.Id, ruling.Result.Detail!));
        }
        else if (ruling is not null)
        {
            Rulings.Add(ruling);
            Unchecked.AddRange(ruling.Result.Verdict == Verdict.Failed ? [(watched.Id, ruling.Result.Detail!)] : []);
        }
    }

    /// <summary>An accepted commit excuses its own slowdown, and not that of the commits around it.</summary>
    private async Task CheckAroundAcceptedAsync(
        List<CaseId> cases,
        Dictionary<CaseId, Ruling> rulings,
        IReadOnlyList<(string Before, string After)> around
    )
    {
        accepted.UnionWith(cases);
        var compared = cases.Select(rulings.GetValueOrDefault).OfType<Ruling>().ToList();
        Accepted.AddRange(compared.Where(ruling => ruling.IsChange));
        var timed = compared
            .Where(ruling => ruling.Result.Verdict != Verdict.Failed)
            .Select(ruling => ruling.Id)
            .ToList();
        var cleared = compared.Where(ruling => ruling.Result.Verdict == Verdict.Same).Select(ruling => ruling.Id);
        var baseline = night.Cases.First(watched => watched.Id == cases[0]).Baseline!.Commit;
        foreach (var (before, after) in around)
        {
            // Accepting a commit is also the way past a baseline that no longer builds or answers.
            List<CaseId> doubtful = [.. (before == baseline ? timed : cases.Where(night.Answered)).Except(cleared)];
            if (doubtful.Count > 0)
            {
                await CheckAsync(before, after, doubtful);
            }
        }
    }

    /// <summary>A further comparison. If it cannot be made, the next night finds the same suspicion again.</summary>
    private async Task CheckAsync(string before, string after, List<CaseId> cases)
    {
        List<(CaseId Case, string Cause)> failures;
        try
        {
            var rulings = night.Rulings.Of(await ranges.CompareAsync(before, after, cases)).ToList();
            foreach (var ruling in rulings.Where(ruling => ruling.IsSlower))
            {
                Rulings.RemoveAll(other => other.Id == ruling.Id && !other.IsSlower);
                Rulings.Add(ruling);
            }

            failures =
            [
                .. rulings
                    .Where(ruling => ruling.Result.Verdict == Verdict.Failed)
                    .Select(ruling => (ruling.Id, ruling.Result.Detail!)),
            ];
        }
        catch (InputException failure)
        {
            failures = cases.ConvertAll(id => (id, failure.Message));
        }

        Unchecked.AddRange(failures);
        postponed.UnionWith(failures.Select(failure => failure.Case));
    }

    private PairedCheck ToCheck()
    {
        var moves = new BaselineMoves(Tonight, night.Comparisons, Rulings.FindAll(ruling => ruling.IsChange));
        var baselines = night.Cases.Select(watched =>
            postponed.Contains(watched.Id)
                ? watched.Baseline
                : moves.Next(watched, night.Answered(watched.Id), accepted.Contains(watched.Id))
        );
        return new PairedCheck
        {
            Started = night.Run.Started,
            Commit = night.Run.Commit,
            Nightly = true,
            Comparisons =
            [
                .. night.Comparisons.Select(one =>
                    one with
                    {
                        Results = [.. one.Results.Where(result => !postponed.Contains(result.Id))],
                    }
                ),
            ],
            Baselines = [.. baselines.OfType<Baseline>()],
        };
    }
}
