namespace FlyDiag.Measuring.Comparing;

/// <summary>
/// Plans a subject's next launch. It divides the launch's time among the cases that need it, according to how long
/// their pairs have taken and how much they have scattered.
/// </summary>
internal sealed class LaunchPlanner(ComparisonOptions options, int subjects)
{
    /// <summary>
    /// The rounds of a case's first launch, the pilot. They are enough to learn the case's cost and noise.
    /// </summary>
    private const int PilotRounds = 16;

    private const int FewRounds = 4;
    private const int MostRounds = 200;

    /// <summary>
    /// The usual sampling time, as a multiple of a launch's overhead. Beyond it, a fresh launch gives more information
    /// than further rounds.
    /// </summary>
    private const double SamplingPerOverhead = 3;

    /// <summary>
    /// The multiple for a brief launch, and for the second launch, which shows where the time is needed.
    /// </summary>
    private const double BriefSamplingPerOverhead = 0.75;

    /// <summary>The multiple for the launches that are needed to prove a likely change.</summary>
    private const double ProvingSamplingPerOverhead = 1.5;

    /// <summary>With fewer launches than this, Student's t is too wide to prove a small slowdown.</summary>
    private const int ProvingLaunches = 5;

    /// <summary>A subject's share of the budget is divided into at least this many launches.</summary>
    private const int PlannedLaunches = 3;

    private static readonly TimeSpan LongestPilot = TimeSpan.FromSeconds(2);

    private TimeSpan LongestLaunch => options.Budget / subjects / PlannedLaunches;

    /// <summary>Returns the plan of the next launch, or null if no launch fits into the time that is left.</summary>
    /// <param name="left">The time that is left, or null for a launch that must be made anyway.</param>
    /// <param name="isBrief">
    /// Whether the launch is wanted to raise the number of launches, and not for its pairs.
    /// </param>
    public LaunchPlan? Plan(SubjectEvidence subject, SubjectNeeds lacking, TimeSpan? left, bool isBrief)
    {
        var (needs, startTogether) = (lacking.Cases, !lacking.NeedsOwnStart);
        if (needs.Any(need => need.Case.Timed.Count == 0))
        {
            var time = Shorter(LongestPilot, LongestLaunch / 4 / needs.Count);
            return new LaunchPlan(
                [.. needs.Select(need => new CasePlan(need.Case.Name, PilotRounds, time))],
                startTogether,
                null
            );
        }

        var overhead = subject.Launches.Last(launch => launch.Cases.Any(pair => !pair.HasFailed)).Overhead;
        var available = (left ?? TimeSpan.MaxValue / 2) - overhead;
        var chosen = Affordable(needs, available);
        if (chosen.Count == 0)
        {
            return null;
        }

        var multiple = SamplingMultiple(needs, isBrief);
        var sampling = Shorter(
            Longer(overhead * multiple, LongestPilot),
            Longer(LongestLaunch - overhead, overhead / 2)
        );

        // If the time left afterwards would be too little for another launch, this launch takes all of it.
        var timeToDivide = available < sampling + overhead ? available : sampling;
        return new LaunchPlan(
            DivideTime(chosen, timeToDivide, lacking.LacksPairs ? PilotRounds : FewRounds),
            startTogether,
            left
        );
    }

    /// <summary>Returns how long the next launch should sample, as a multiple of its overhead.</summary>
    private static double SamplingMultiple(List<CaseNeed> needs, bool isBrief)
    {
        var launches = needs.Min(need => need.Case.Timed.Count);
        if (launches < ComparisonScheduler.LeastLaunches || isBrief)
        {
            return BriefSamplingPerOverhead;
        }

        var isProving = launches < ProvingLaunches && needs.Any(need => need.IsChangeLikely);
        return isProving ? ProvingSamplingPerOverhead : SamplingPerOverhead;
    }

    /// <summary>
    /// Returns the cases whose minimum rounds fit into the time. They are taken by weight, so likely changes come
    /// first.
    /// </summary>
    private static List<CaseNeed> Affordable(IReadOnlyList<CaseNeed> needs, TimeSpan available)
    {
        List<CaseNeed> chosen = [];
        foreach (var need in needs.OrderByDescending(need => need.Weight).ThenBy(RoundTime))
        {
            available -= RoundTime(need) * CasePlan.LeastRounds;
            if (available < TimeSpan.Zero)
            {
                break;
            }

            chosen.Add(need);
        }

        return chosen;
    }

    /// <summary>
    /// Divides the time among the cases by weight. What a cheap or quiet case cannot use goes to the others.
    /// </summary>
    private static List<CasePlan> DivideTime(List<CaseNeed> needs, TimeSpan time, int fewRounds)
    {
        List<CasePlan> plans = [];
        var remainingWeight = needs.Sum(need => need.Weight);
        foreach (var need in needs.OrderBy(need => RoundTime(need) * UsefulRounds(need) / need.Weight))
        {
            var affordable = time * (need.Weight / remainingWeight) / RoundTime(need);
            var rounds = 2 * (int)Math.Round(Math.Clamp(affordable, CasePlan.LeastRounds, UsefulRounds(need)) / 2);

            // The time limit is only a guard, for a machine that has slowed down since.
            plans.Add(new CasePlan(need.Case.Name, rounds, RoundTime(need) * rounds * 1.25));
            time -= RoundTime(need) * rounds;
            remainingWeight -= need.Weight;
        }

        return plans;

        double UsefulRounds(CaseNeed need) => Math.Clamp(need.UsefulRounds, fewRounds, MostRounds);
    }

    private static TimeSpan RoundTime(CaseNeed need) => need.Case.Timed[^1].RoundTime;

    private static TimeSpan Shorter(TimeSpan first, TimeSpan second) => first < second ? first : second;

    private static TimeSpan Longer(TimeSpan first, TimeSpan second) => first > second ? first : second;
}
