using FlyDiag.Measuring.Comparing;
using FlyDiag.Measuring.Sampling;
using FlyDiag.Results.Changes;
using FlyDiag.Results.Metrics;
using FlyDiag.Results.Model;

namespace FlyDiag.Simulation;

/// <summary>Compares made-up commits through the real scheduler and verdicts.</summary>
internal sealed class SimulatedMachine(Noise noise, int seed)
{
    public static readonly ComparisonOptions Defaults = new(Threshold: 0.05, TimeSpan.FromSeconds(300));

    private readonly Random random = new(seed);

    public Noise Noise => noise;

    /// <summary>A factor on every time.</summary>
    public double Slowness { get; set; } = 1;

    /// <summary>The sampling time of the last comparison.</summary>
    public TimeSpan Spent { get; private set; }

    /// <summary>Every metric of every case.</summary>
    public async Task<PairedComparison> CompareAsync(
        Func<CaseId, Behaviour> head,
        ComparisonOptions? options = null,
        Behaviour? before = null
    )
    {
        var (old, fresh) = (new CommitInfo { Id = "base" }, new CommitInfo { Id = "head" });
        var watched = noise.Cases.SelectMany(
            _ =>
                MetricCatalog
                    .All.Where(metric => !metric.IsCounted && !metric.IsOptional)
                    .Select(metric => metric.Name),
            (one, metric) => (new CaseMetric(one.Id, metric), old)
        );
        return (await CompareAsync(fresh, watched, Truth, options ?? Defaults, run: null)).Single();

        Behaviour Truth(CommitInfo commit, CaseId id) => commit == fresh ? head(id) : before ?? 1;
    }

    /// <param name="run">The launches of an ordinary run, which come first and are outside the budget.</param>
    public async Task<List<PairedComparison>> CompareAsync(
        CommitInfo head,
        IEnumerable<(CaseMetric Key, CommitInfo Base)> watched,
        Func<CommitInfo, CaseId, Behaviour> truth,
        ComparisonOptions options,
        SamplingPlan? run
    )
    {
        List<(CommitInfo Base, SubjectEvidence Evidence)> subjects = [];
        foreach (var keys in watched.GroupBy(one => (one.Key.Id.Subject, one.Base), one => one.Key))
        {
            var (subject, before) = keys.Key;
            var source = new SimulatedSubject(
                noise,
                subject,
                id => (truth(before, id), truth(head, id)),
                Slowness,
                random
            );
            var evidence = new SubjectEvidence([.. keys], source);
            while (evidence.Launches.Count < run?.Launches)
            {
                var plans = evidence.Cases.Select(one => new CasePlan(one.Name, run.MostRounds, run.Budget * 2));
                evidence.Add(
                    await source.LaunchAsync(new LaunchPlan([.. plans], StartTogether: false, TimeLimit: null), default)
                );
            }

            subjects.Add((before, evidence));
        }

        var judge = new Judge(options, subjects.Count, subjects.Sum(one => one.Evidence.Cases.Count));
        await new ComparisonScheduler(options, judge).RunAsync([.. subjects.Select(one => one.Evidence)], default);
        Spent = TimeSpan.FromTicks(
            subjects.SelectMany(one => one.Evidence.Launches).Sum(launch => launch.Elapsed.Ticks)
        );
        return
        [
            .. subjects
                .GroupBy(one => one.Base, one => one.Evidence)
                .Select(alike => judge.Compare(alike.Key, head, [.. alike]) with { Sides = [] }),
        ];
    }
}
