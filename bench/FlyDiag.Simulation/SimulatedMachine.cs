using FlyDiag.Measuring.Comparing;
using FlyDiag.Measuring.Sampling;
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

    /// <param name="ratioOf">The true ratio, head over base.</param>
    public async Task<Comparison> CompareAsync(Func<CaseId, double> ratioOf, ComparisonOptions? options = null) =>
        (
            await CompareAsync(
                "head",
                noise.Cases.Select(one => (one.Id, "base")),
                (id, _) => ratioOf(id),
                options ?? Defaults,
                run: null
            )
        ).Single();

    /// <param name="run">The launches of an ordinary run, which come first and are outside the budget.</param>
    public async Task<List<Comparison>> CompareAsync(
        string head,
        IEnumerable<(CaseId Id, string Base)> cases,
        Func<CaseId, string, double> ratioOf,
        ComparisonOptions options,
        SamplingPlan? run
    )
    {
        List<(string Base, SubjectEvidence Evidence)> subjects = [];
        foreach (var names in cases.GroupBy(one => (one.Id.Subject, one.Base), one => one.Id.Case))
        {
            var (subject, before) = names.Key;
            var source = new SimulatedSubject(
                noise,
                subject,
                name => ratioOf(new CaseId(subject, name), before),
                Slowness,
                random
            );
            var evidence = new SubjectEvidence(subject, names, source);
            while (evidence.Launches.Count < run?.Launches)
            {
                var plans = names.Select(name => new CasePlan(name, run.MostRounds, run.Budget * 2));
                evidence.Add(
                    await source.LaunchAsync(new LaunchPlan([.. plans], StartTogether: false, TimeLimit: null), default)
                );
            }

            subjects.Add((before, evidence));
        }

        var rules = options.RulesFor(subjects.Count, subjects.Sum(one => one.Evidence.Cases.Count));
        await new ComparisonScheduler(options, rules).RunAsync([.. subjects.Select(one => one.Evidence)], default);
        Spent = TimeSpan.FromTicks(
            subjects.SelectMany(one => one.Evidence.Launches).Sum(launch => launch.Elapsed.Ticks)
        );
        return
        [
            .. subjects
                .GroupBy(one => one.Base, one => one.Evidence)
                .Select(alike =>
                    SubjectEvidence.Compare(
                        new CommitInfo { Id = alike.Key },
                        new CommitInfo { Id = head },
                        [.. alike],
                        rules,
                        options.Gates
                    ) with
                    {
                        Sides = [],
                    }
                ),
        ];
    }
}
