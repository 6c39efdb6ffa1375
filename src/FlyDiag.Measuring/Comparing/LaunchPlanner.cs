namespace FlyDiag.Measuring.Comparing;

/// <summary>
/// Shares one launch's time among the cases that need it, by what their pairs have cost and scattered.
/// </summary>
internal sealed class LaunchPlanner(ComparisonOptions options, int subjects)
{
    /// <summary>Enough to learn a case's cost and noise.</summary>
    private const int PilotRounds = 16;

    private const int FewRounds = 4;
    private const int MostRounds = 200;

    /// <summary>Past this multiple of a launch's own cost, a fresh launch tells more than further rounds.</summary>
    private const double SamplingPerOverhead = 3;

    /// <summary>Also for the second launch, which shows where the time is needed.</summary>
    private const double BriefSamplingPerOverhead = 0.75;

    /// <summary>For the launches that a suspect needs to be proved.</summary>
    private const double ProvingSamplingPerOverhead = 1.5;

    /// <summary>With fewer, Student's t is too wide to prove a small slowdown.</summary>
    private const int ProvingLaunches = 5;

    /// <summary>A subject's part of the budget is cut for at least this many launches.</summary>
    private const int PlannedLaunches = 3;

    private static readonly TimeSpan LongestPilot = TimeSpan.FromSeconds(2);

    private TimeSpan LongestLaunch => options.Budget / subjects / PlannedLaunches;

    /// <summary>Null if the launch does not fit into the time that is left.</summary>
    /// <param name="left">Null for a launch that must be made.</param>
    /// <param name="isBrief">It is wanted as one more launch, and not for its pairs.</param>
    public LaunchPlan? Plan(SubjectEvidence subject, SubjectNeeds lacking, TimeSpan? left, bool isBrief)
    {
        var (needs, together) = (lacking.Cases, !lacking.NeedsOwnStart);
        if (needs.Any(need => need.Case.Timed.Count == 0))
        {
            var time = Shorter(LongestPilot, LongestLaunch / 4 / needs.Count);
            return new LaunchPlan(
                [.. needs.Select(need => new CasePlan(need.Case.Name, PilotRounds, time))],
                together,
                null
            );
        }

        var overhead = subject.Launches.Last(launch => launch.Cases.Any(pair => !pair.HasFailed)).Overhead;
        var room = (left ?? TimeSpan.MaxValue / 2) - overhead;
        var chosen = Affordable(needs, room);
        if (chosen.Count == 0)
        {
            return null;
        }

        var launches = needs.Min(need => need.Case.Timed.Count);
        var multiple =
            launches < ComparisonScheduler.LeastLaunches || isBrief ? BriefSamplingPerOverhead
            : launches < ProvingLaunches && needs.Any(need => need.IsSuspect) ? ProvingSamplingPerOverhead
            : SamplingPerOverhead;
        var sampling = Shorter(
            Longer(overhead * multiple, LongestPilot),
            Longer(LongestLaunch - overhead, overhead / 2)
        );

        // What would be left over is too little for another launch.
        var shared = room < sampling + overhead ? room : sampling;
        return new LaunchPlan(Share(chosen, shared, lacking.LacksPairs ? PilotRounds : FewRounds), together, left);
    }

    /// <summary>Those whose least rounds fit, the suspects first.</summary>
    private static List<CaseNeed> Affordable(IReadOnlyList<CaseNeed> needs, TimeSpan room)
    {
        List<CaseNeed> chosen = [];
        foreach (var need in needs.OrderByDescending(need => need.Weight).ThenBy(RoundTime))
        {
            room -= RoundTime(need) * CasePlan.LeastRounds;
            if (room < TimeSpan.Zero)
            {
                break;
            }

            chosen.Add(need);
        }

        return chosen;
    }

    /// <summary>By weight. What a cheap or quiet case cannot use goes to the others.</summary>
    private static List<CasePlan> Share(List<CaseNeed> needs, TimeSpan time, int fewRounds)
    {
        List<CasePlan> plans = [];
        var weights = needs.Sum(need => need.Weight);
        foreach (var need in needs.OrderBy(need => RoundTime(need) * UsefulRounds(need) / need.Weight))
        {
            var affordable = time * (need.Weight / weights) / RoundTime(need);
            var rounds = 2 * (int)Math.Round(Math.Clamp(affordable, CasePlan.LeastRounds, UsefulRounds(need)) / 2);

            // The time limit is only a guard, for a machine that has slowed down since.
            plans.Add(new CasePlan(need.Case.Name, rounds, RoundTime(need) * rounds * 1.25));
            time -= RoundTime(need) * rounds;
            weights -= need.Weight;
        }

        return plans;

        double UsefulRounds(CaseNeed need) => Math.Clamp(need.UsefulRounds, fewRounds, MostRounds);
    }

    private static TimeSpan RoundTime(CaseNeed need) => need.Case.Timed[^1].RoundTime;

    private static TimeSpan Shorter(TimeSpan one, TimeSpan other) => one < other ? one : other;

    private static TimeSpan Longer(TimeSpan one, TimeSpan other) => one > other ? one : other;
}
