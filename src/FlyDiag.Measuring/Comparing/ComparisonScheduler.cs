namespace FlyDiag.Measuring.Comparing;

/// <summary>Spends a budget launch by launch: on what is undecided, and most on what has probably moved.</summary>
internal sealed class ComparisonScheduler(ComparisonOptions options, Judge judge)
{
    /// <summary>Fewer launches give no verdict, so these are made whatever they cost.</summary>
    public const int LeastLaunches = 2;

    /// <summary>Told once how long those launches will take, if that is well past the budget.</summary>
    public Action<TimeSpan>? Overrunning { get; init; }

    public async Task RunAsync(IReadOnlyList<SubjectEvidence> subjects, CancellationToken cancellation)
    {
        foreach (var (one, pairs) in subjects.SelectMany(_ => options.Earlier, (one, pairs) => (one, pairs)))
        {
            one.Add(pairs);
        }

        var planner = new LaunchPlanner(options, subjects.Count);
        var needs = subjects.ToDictionary(subject => subject, subject => new SubjectNeeds(subject, options, judge));
        var (left, warn) = (options.Budget, Overrunning);
        while (Next() is var (subject, plan))
        {
            var launch = await subject.Source.LaunchAsync(plan, cancellation);
            subject.Add(launch);
            left -= launch.Elapsed;
            needs[subject] = new SubjectNeeds(subject, options, judge);
            var owed =
                launch.Elapsed
                * subjects.Where(IsOwedLaunch).Sum(one => Math.Max(1, LeastLaunches - one.Launches.Count));
            if (owed > TimeSpan.Zero && owed - left > options.Budget / 4)
            {
                warn?.Invoke(options.Budget - left + owed);
                warn = null;
            }
        }

        (SubjectEvidence, LaunchPlan)? Next()
        {
            var isAnswered = options.UntilFound && subjects.Any(one => needs[one].IsAnswered);
            var waiting = subjects.Where(one => needs[one].Cases.Count > 0 && (!isAnswered || IsOwedLaunch(one)));
            // One subject's launches prove more than half as many of two, and one proof fails the comparison.
            var proving = subjects.Any(one => needs[one].IsFound)
                ? null
                : subjects.Where(one => needs[one].LeansThroughout).MaxBy(one => needs[one].LeastOverallChange);
            var inTurn = waiting
                .OrderByDescending(IsOwedLaunch)
                .ThenByDescending(one => one == proving)
                .ThenBy(TimePerWeight);
            foreach (var one in inTurn)
            {
                if (planner.Plan(one, needs[one], IsOwedLaunch(one) ? null : left, one == proving) is { } plan)
                {
                    return (one, plan);
                }
            }

            return null;
        }

        // By the root, or a subject with one noisy case would leave the others too few launches for any verdict.
        double TimePerWeight(SubjectEvidence one) =>
            one.Launches.Sum(launch => launch.Elapsed.TotalSeconds) / Math.Sqrt(needs[one].Weight);

        bool IsOwedLaunch(SubjectEvidence one) => needs[one].Cases.Any(need => need.Case.Timed.Count < LeastLaunches);
    }
}
