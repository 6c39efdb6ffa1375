using System.Diagnostics;
using FlyDiag.Measuring.Scenarios;
using FlyDiag.Results.Statistics;

namespace FlyDiag.Measuring.Sampling;

/// <summary>
/// Samples one case in one launch. The subjects take turns, first until they are warm, and then for the samples that
/// are measured.
/// </summary>
internal sealed class CaseSampler(Case measured, int launch, SamplingPlan plan, IStoppingRule rule)
{
    /// <summary>
    /// The most rounds that are dropped as a cold start. A case whose times keep falling for longer is flagged.
    /// </summary>
    private const int ColdRoundsAllowed = 16;

    /// <summary>
    /// A warm subject skips warm-up rounds only if it is more than this many times slower than all those that are still
    /// cold. Subjects of similar speed take the same rounds, so that neither is warmer than the other.
    /// </summary>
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
            var atOnce = plan.IsRough && !measured.Needs.SavesFiles;
            await RoundAsync(SubjectsForWarmupRound(), atOnce, cancellation);
            active.ForEach(subject => subject.Runner.JudgeWarmup(subject.Taken, plan.IsRough));
        }

        var warmup = rounds;
        var cold = 0;
        var spent = Stopwatch.StartNew();
        var sharesCore = plan.IsComparison && active.All(subject => subject.Runner.UsesOneCore);
        using var core = new SharedCore(
            sharesCore ? active.ConvertAll(subject => subject.Runner.Session.Process.Tree) : []
        );
        while (
            active.Count > 0
            && !rule.IsEnough(rounds - warmup - cold, spent.Elapsed, active.ConvertAll(subject => subject.Taken))
        )
        {
            core.Choose();
            await RoundAsync([.. active], atOnce: false, cancellation);

            // A cold start is dropped as whole rounds, and replaced by further rounds, so that the remaining samples
            // stay paired.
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
            var wasClosed = await subject.Runner.TryAsync(
                measured,
                () => subject.Driver.CloseAsync(totals, cancellation),
                cancellation
            );
            if (wasClosed)
            {
                var settled = subject.Runner.WarmedUp == true && ColdStartOf(subject, warmup) <= cold;
                subject
                    .Runner.SamplesOf(measured)
                    .Add(new LaunchSamples(launch, subject.Taken, warmup + cold, settled, peakMemory));
            }
        }
    }

    /// <summary>Starts and primes the subjects, and makes those that succeed the active ones.</summary>
    private async Task BeginAsync(IReadOnlyList<SubjectRunner> runners, CancellationToken cancellation)
    {
        var beginnings = new Dictionary<SubjectRunner, Task<CaseDriver?>>();
        var allOpened = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        foreach (var runner in BalancedOrder.Of(runners, launch))
        {
            // Only the start-up is timed, so only that is done by one subject at a time. The rest of the priming is
            // mostly waiting, which all subjects can do at once.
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
    /// Returns the subjects that take part in the next warm-up round. A quick subject needs hundreds of rounds to fill
    /// its warm-up window, and a slow subject that is already warm can skip those.
    /// </summary>
    private List<ActiveSubject> SubjectsForWarmupRound()
    {
        var slowestCold = active.Where(subject => subject.Runner.WarmedUp is null).Max(subject => subject.LastCost);
        return active.FindAll(subject =>
            subject.Runner.WarmedUp is null || subject.LastCost <= slowestCold * FarSlower
        );
    }

    /// <summary>Takes one sample of each subject, and drops the subjects that fail.</summary>
    /// <param name="atOnce">
    /// Whether the subjects are sampled at the same time. They need not take turns in a warm-up of fixed length.
    /// </param>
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

    /// <summary>Returns how many of a subject's samples after the warm-up are to be dropped as a cold start.</summary>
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
