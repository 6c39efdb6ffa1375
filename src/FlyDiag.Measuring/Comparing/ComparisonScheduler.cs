namespace FlyDiag.Measuring.Comparing;

/// <summary>
/// Spends a comparison's budget launch by launch. The time goes to what is undecided, and most of it to what has
/// probably changed.
/// </summary>
internal sealed class ComparisonScheduler(ComparisonOptions options, Judge judge)
{
    /// <summary>The launches that a verdict needs. They are made whatever they cost.</summary>
    public const int LeastLaunches = 2;

    /// <summary>
    /// A callback that is called once, with the expected total time, if the required launches will take well over the
    /// budget.
    /// </summary>
    public Action<TimeSpan>? Overrunning { get; init; }

    public async Task RunAsync(IReadOnlyList<SubjectEvidence> subjects, CancellationToken cancellation)
    {
        foreach (var subject in subjects)
        {
            foreach (var pairs in options.EarlierPairs)
            {
                subject.Add(pairs);
            }
        }

        var planner = new LaunchPlanner(options, subjects.Count);
        var needs = subjects.ToDictionary(subject => subject, subject => new SubjectNeeds(subject, options, judge));
        var (timeLeft, warn) = (options.Budget, Overrunning);
        while (ChooseNextLaunch() is var (chosen, chosenPlan))
        {
            var launch = await chosen.Source.LaunchAsync(chosenPlan, cancellation);
            chosen.Add(launch);
            timeLeft -= launch.Elapsed;
            needs[chosen] = new SubjectNeeds(chosen, options, judge);
            var requiredLaunches = subjects
                .Where(RequiresLaunch)
                .Sum(subject => Math.Max(1, LeastLaunches - subject.Launches.Count));
            var requiredTime = launch.Elapsed * requiredLaunches;
            if (requiredTime > TimeSpan.Zero && requiredTime - timeLeft > options.Budget / 4)
            {
                warn?.Invoke(options.Budget - timeLeft + requiredTime);
                warn = null;
            }
        }

        (SubjectEvidence, LaunchPlan)? ChooseNextLaunch()
        {
            var isAnswered = options.UntilFound && subjects.Any(subject => needs[subject].IsAnswered);
            var waiting = subjects.Where(subject =>
                needs[subject].Cases.Count > 0 && (!isAnswered || RequiresLaunch(subject))
            );

            // Until a change is confirmed, the subject that leans most clearly goes first. Launches of one subject
            // prove more than the same number shared between two, and one proof is enough to fail the comparison.
            var favoured = subjects.Any(subject => needs[subject].IsFound)
                ? null
                : subjects
                    .Where(subject => needs[subject].LeansThroughout)
                    .MaxBy(subject => needs[subject].LeastOverallChange);
            var byPriority = waiting
                .OrderByDescending(RequiresLaunch)
                .ThenByDescending(subject => subject == favoured)
                .ThenBy(TimePerWeight);
            foreach (var candidate in byPriority)
            {
                TimeSpan? limit = RequiresLaunch(candidate) ? null : timeLeft;
                if (planner.Plan(candidate, needs[candidate], limit, isBrief: candidate == favoured) is { } plan)
                {
                    return (candidate, plan);
                }
            }

            return null;
        }

        // The time is divided by the square root of the weight. With the weight itself, a subject with one noisy case
        // would leave the others too few launches for any verdict.
        double TimePerWeight(SubjectEvidence subject) =>
            subject.Launches.Sum(launch => launch.Elapsed.TotalSeconds) / Math.Sqrt(needs[subject].Weight);

        bool RequiresLaunch(SubjectEvidence subject) =>
            needs[subject].Cases.Any(need => need.Case.Timed.Count < LeastLaunches);
    }
}
