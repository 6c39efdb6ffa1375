using System.Diagnostics;
using FlyDiag.Measuring.Scenarios;
using FlyDiag.Results.Statistics;

namespace FlyDiag.Measuring.Sampling;

/// <summary>
/// One case in one launch: the subjects take turns, first until they are warm and then for the record.
/// </summary>
internal sealed class CaseSampler(Case measured, int launch, SamplingPlan plan, IStoppingRule rule)
{
    /// <summary>A case whose times go on falling for longer is flagged.</summary>
    private const int ColdRoundsAllowed = 16;

    /// <summary>Subjects that are nearer than this warm up alike, so that neither has had more practice.</summary>
    private const double FarSlower = 3;

    private readonly List<ActiveSubject> active = [];
    private int rounds;

    /// <summary>The wall time of one round after the warm-up.</summary>
    public TimeSpan RoundTime { get; private set; }

    public async Task RunAsync(IReadOnlyList<SubjectRunner> runners, CancellationToken cancellation)
    {
        await BeginAsync(runners, cancellation);
        while (active.Any(subject => subject.Runner.WarmedUp is null))
        {
            await RoundAsync(StillWarming(), atOnce: plan.IsRough && !measured.Needs.SavesFiles, cancellation);
            active.ForEach(subject => subject.Runner.JudgeWarmup(subject.Taken, plan.IsRough));
        }

        var warmup = rounds;
        var cold = 0;
        var spent = Stopwatch.StartNew();
        var sharesCore = plan.IsComparison && active.All(subject => subject.Runner.UsesOneCore);
        using var core = new SharedCore(sharesCore ? active.ConvertAll(one => one.Runner.Session.Process.Tree) : []);
        while (
            active.Count > 0
            && !rule.IsEnough(rounds - warmup - cold, spent.Elapsed, active.ConvertAll(one => one.Taken))
        )
        {
            core.Choose();
            await RoundAsync([.. active], atOnce: false, cancellation);

            // Whole rounds are dropped and made up for, so that what is left stays paired.
            cold = Math.Clamp(
                active.Select(subject => ColdStartOf(subject, warmup)).DefaultIfEmpty().Max(),
                cold,
                ColdRoundsAllowed
            );
        }

        RoundTime = rule.RoundTime(rounds - warmup, spent.Elapsed);
        foreach (var subject in active)
        {
            var peakMemory = subject.Runner.ReadPeakMemory(measured);
            var totals = subject.From(warmup).Select(taken => TimeSpan.FromMilliseconds(taken.TotalMs)).ToList();
            if (
                await subject.Runner.TryAsync(
                    measured,
                    () => subject.Driver.CloseAsync(totals, cancellation),
                    cancellation
                )
            )
            {
                var settled = subject.Runner.WarmedUp == true && ColdStartOf(subject, warmup) <= cold;
                subject
                    .Runner.SamplesOf(measured)
                    .Add(new LaunchSamples(launch, subject.Taken, warmup + cold, settled, peakMemory));
            }
        }
    }

    private async Task BeginAsync(IReadOnlyList<SubjectRunner> runners, CancellationToken cancellation)
    {
        var beginnings = new Dictionary<SubjectRunner, Task<CaseDriver?>>();
        var allOpened = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        foreach (var runner in BalancedOrder.Of(runners, launch))
        {
            // Only the start is timed. The rest of the priming is mostly waiting, which all can do at once.
            var opened = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
            beginnings[runner] = runner.BeginAsync(
                measured,
                () => Task.WhenAll(Announce(opened), allOpened.Task),
                cancellation
            );
            if (!plan.StartTogether)
            {
                await Task.WhenAny(opened.Task, beginnings[runner]);
            }
        }

        allOpened.SetResult();
        var drivers = await Task.WhenAll(runners.Select(runner => beginnings[runner]));
        active.AddRange(
            runners
                .Zip(drivers)
                .Where(begun => begun.Second is not null)
                .Select(begun => new ActiveSubject(begun.First, begun.Second!))
        );
    }

    private static Task Announce(TaskCompletionSource opened)
    {
        opened.TrySetResult();
        return opened.Task;
    }

    /// <summary>
    /// A quick subject needs hundreds of rounds to fill its window, which a slow, warm one need not share.
    /// </summary>
    private List<ActiveSubject> StillWarming()
    {
        var slowestCold = active.Where(subject => subject.Runner.WarmedUp is null).Max(subject => subject.LastCost);
        return active.FindAll(subject =>
            subject.Runner.WarmedUp is null || subject.LastCost <= slowestCold * FarSlower
        );
    }

    /// <param name="atOnce">The subjects do not take turns, as they need not in a warm-up of fixed length.</param>
    private async Task RoundAsync(List<ActiveSubject> subjects, bool atOnce, CancellationToken cancellation)
    {
        List<Task<bool>> answers = [];
        var inTurn = BalancedOrder.Of(subjects, plan.IsComparison ? launch : rounds + launch).ToList();
        foreach (var (turn, subject) in inTurn.Index())
        {
            answers.Add(subject.Runner.TryAsync(measured, SampleAsync, cancellation));
            if (!atOnce)
            {
                await answers[^1];
            }

            async Task SampleAsync() =>
                subject.Taken.Add(
                    new TakenSample(launch, rounds, turn, await subject.Driver.SampleAsync(cancellation))
                );
        }

        var failed = inTurn.Zip(await Task.WhenAll(answers)).Where(entry => !entry.Second);
        active.RemoveAll(subject => failed.Any(entry => entry.First == subject));
        rounds++;
    }

    private int ColdStartOf(ActiveSubject subject, int warmup) =>
        rule.DropsColdStart
            ? Warmup.ColdStartLength([.. subject.From(warmup).Select(taken => (taken.FirstMs, taken.TotalMs))])
            : 0;

    private sealed record ActiveSubject(SubjectRunner Runner, CaseDriver Driver)
    {
        public List<TakenSample> Taken { get; } = [];

        public TimeSpan LastCost => Taken.LastOrDefault()?.Cost ?? TimeSpan.Zero;

        public IEnumerable<TakenSample> From(int round) => Taken.Where(taken => taken.Round >= round);
    }
}
