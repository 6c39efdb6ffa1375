using FlyDiag.Measuring.Sampling;
using FlyDiag.Results.Model;

namespace FlyDiag.Measuring.Comparing;

/// <summary>
/// The runners of two revisions of one subject, their sampler, and the cases on which they are compared.
/// </summary>
internal sealed record RunnerPair(
    PairedSampler Sampler,
    SubjectRunner Base,
    SubjectRunner Head,
    IReadOnlyList<Case> Cases
)
{
    /// <summary>
    /// Returns the results of these two runners in the launch that has just ended. They are charged their share of its
    /// time, since other runners may have taken part.
    /// </summary>
    public PairedLaunch PartOf(LaunchTimes launch, int runnersInRound, bool startedTogether)
    {
        var share = 2.0 / runnersInRound;
        var pairs =
            from measured in Cases
            where launch.RoundTimes.ContainsKey(measured.Name)
            select new CasePair(
                ResultOf(Base, measured),
                ResultOf(Head, measured),
                launch.RoundTimes[measured.Name] * share
            );
        return new PairedLaunch([.. pairs], launch.Elapsed * share)
        {
            StartupMs = (Base.Startup, Head.Startup) is ({ } before, { } after)
                ? (before.TotalMilliseconds, after.TotalMilliseconds)
                : null,
            StartedTogether = startedTogether,
        };

        CaseResult ResultOf(SubjectRunner runner, Case measured) => runner.ResultOf(measured, launch.Launch)!;
    }
}

/// <summary>Launches one subject's two revisions, once in each of its workspaces.</summary>
/// <param name="starting">
/// A callback that is called before each case, with the index of the launch, counted from 0.
/// </param>
internal sealed class RunnerPairSource(IReadOnlyList<RunnerPair> workspaces, Action<int, Case> starting) : IPairSource
{
    private int launches;

    public async Task<PairedLaunch> LaunchAsync(LaunchPlan plan, CancellationToken cancellation)
    {
        var combined = new PairedLaunch([], TimeSpan.Zero) { StartedTogether = plan.StartTogether };
        foreach (var pair in workspaces)
        {
            // Which side starts and samples first alternates with the sampler's launches, which other subjects share.
            SubjectRunner[] runners =
                (launches + pair.Sampler.Launches) % 2 == 0 ? [pair.Base, pair.Head] : [pair.Head, pair.Base];
            var requests = pair
                .Cases.Join(
                    plan.Cases,
                    measured => measured.Name,
                    planned => planned.Case,
                    (measured, planned) => new CaseRequest(measured, runners, SamplingOf(planned, plan))
                )
                .ToList();
            if (requests.Count > 0)
            {
                var times = await pair.Sampler.LaunchAsync(
                    requests,
                    measured => starting(launches, measured),
                    plan.TimeLimit - combined.Elapsed,
                    cancellation
                );
                var part = pair.PartOf(times, runners.Length, plan.StartTogether);
                combined = combined with
                {
                    Cases = [.. combined.Cases, .. part.Cases],
                    Elapsed = combined.Elapsed + part.Elapsed,
                    StartupMs = combined.StartupMs ?? part.StartupMs,
                };
            }
        }

        launches++;
        return combined;
    }

    private static SamplingPlan SamplingOf(CasePlan planned, LaunchPlan launch) =>
        new(Launches: 1, CasePlan.LeastRounds, planned.MostRounds, planned.Time / 2)
        {
            StartTogether = launch.StartTogether,
            IsRough = launch.IsRough,
            IsComparison = true,
        };
}
