using FlyDiag.Counting.Launching;
using FlyDiag.Measuring;
using FlyDiag.Results.Metrics;
using FlyDiag.Results.Model;
using FlyDiag.Workflows.Revisions;

namespace FlyDiag.Workflows.Counts;

/// <summary>
/// One subject at one revision, with its counting launches. Each launch runs the cases in the same order. It may stop
/// early but skips none, so a case always finds the caches as the same earlier cases left them.
/// </summary>
/// <param name="cases">The cases in the order in which a launch runs them, which is smallest first.</param>
internal sealed class CountedSide(BuiltSubject built, IReadOnlyList<Case> cases, CounterChoice choice)
{
    /// <summary>
    /// A library function with less than this share of a pass is dropped from the counts, since it cannot explain any
    /// change that matters.
    /// </summary>
    private const double LeastShare = 5e-5;

    /// <summary>
    /// Limits how many launches run at once. The limit is a little above the number of cores, since a launch mostly
    /// computes but also waits.
    /// </summary>
    private static readonly SemaphoreSlim LaunchSlots = new(Environment.ProcessorCount + 2);

    private List<IReadOnlyList<CountedCase>> launches = [];
    private CountedLaunches? launchCache;
    private string? key;

    public string Subject => built.Subject!.Name;

    public string? Revision => built.Revision;

    public IReadOnlyList<Case> Cases => cases;

    /// <summary>The counter for the subject, or null if no counter fits it.</summary>
    public WorkCounter? Counter => choice.Counter;

    /// <summary>
    /// Starts from the launches that this command has already made of the revision, and shares all later launches with
    /// the rest of the command.
    /// </summary>
    public void ShareLaunchesWith(CountedLaunches ofCommand)
    {
        if (Revision is not null && Counter is not null)
        {
            (launchCache, key) = (ofCommand, CountedLaunches.KeyOf(Revision, built.Subject!, cases));
            launches = launchCache.Of(key);
        }
    }

    /// <summary>Discards the launches so far, so that the cases are counted again.</summary>
    public void DiscardLaunches() => launches = [];

    /// <summary>Returns how many more launches a case needs in order to have the wanted number.</summary>
    public int MissingLaunches(string name, int wanted) =>
        Counter is null ? 0 : Math.Max(0, wanted - LaunchesOf(name).Count);

    /// <summary>
    /// Makes the launches that the needs ask for. Each launch runs up to the last case that still needs it.
    /// </summary>
    /// <param name="starting">Called before each case of each launch.</param>
    /// <param name="budget">
    /// Is cancelled when the budget ends. That stops a launch, but only once the launch has finished its first case.
    /// </param>
    public async Task LaunchAsync(
        IReadOnlyCollection<LaunchNeed> needs,
        Action<Case> starting,
        CancellationToken budget,
        CancellationToken cancellation
    )
    {
        var missingByCase = cases
            .Select(measured =>
                needs
                    .Where(need => need.Case == measured.Name)
                    .Select(need => MissingLaunches(need.Case, need.Launches))
                    .DefaultIfEmpty()
                    .Max()
            )
            .ToList();

        // Launches that save files run one at a time, since they would overwrite each other's files.
        var batchSize = cases.Any(measured => measured.Needs.SavesFiles) ? 1 : missingByCase.Max();
        foreach (var batch in Enumerable.Range(0, missingByCase.Max()).Chunk(batchSize))
        {
            await Task.WhenAll(batch.Select(LaunchOnceAsync));
            launchCache?.Keep(key!, launches);
        }

        async Task LaunchOnceAsync(int number)
        {
            await LaunchSlots.WaitAsync(cancellation);
            try
            {
                // The first case gets its launches even after the budget has ended.
                if (!budget.IsCancellationRequested || missingByCase[0] > number)
                {
                    var played = cases.Take(missingByCase.FindLastIndex(missing => missing > number) + 1);
                    await CountAsync([.. played], starting, budget, cancellation);
                }
            }
            finally
            {
                LaunchSlots.Release();
            }
        }
    }

    /// <summary>
    /// Returns the case's result from each launch that reached it. If no counter fits, returns one failure with the
    /// reason.
    /// </summary>
    public List<CountedCase> LaunchesOf(string name) =>
        Counter is null
            ? [CountedCase.Failed(name, choice.Reason!)]
            : [.. launches.SelectMany(launch => launch).Where(counted => counted.Case == name)];

    public CountedCase? FailureOf(string name) => LaunchesOf(name).Find(counted => counted.Failure is not null);

    /// <summary>Returns a case's result with its counts added, or with the reason why it has none.</summary>
    /// <param name="timed">The case's timed result, or null if only work is measured.</param>
    public CaseResult ResultOf(Case measured, CaseResult? timed)
    {
        var result = timed ?? measured.ResultFor(Subject, built.Subject!.Fingerprint) with { Untimed = true };
        var counts = MetricCatalog.ValuesOf(LaunchesOf(measured.Name).ConvertAll(LaunchSide.Of));
        return (FailureOf(measured.Name), timed) switch
        {
            (_, { Status: not CaseStatus.Ok }) => result with { Counter = Counter?.Name },
            (null, _) => result with
            {
                Counter = Counter!.Name,
                Flags =
                [
                    .. result.Flags.UnionBy(LaunchesOf(measured.Name).SelectMany(counted => counted.Flags), flag =>
                        flag.Kind
                    ),
                ],
                Metrics = (result.Metrics ?? counts).UnionBy(counts, entry => entry.Key).ToDictionary(),
            },
            ({ } failure, not null) => result with { Uncounted = failure.Failure },
            ({ Status: { } status } failure, _) => result with { Status = status, Detail = failure.Failure },
            (var failure, _) => result with
            {
                Status = CaseStatus.Unsupported,
                Detail = $"cannot be counted: {failure.Failure}",
                Uncounted = failure.Failure,
            },
        };
    }

    /// <summary>Makes one launch, and keeps the cases that it finished, however it ends.</summary>
    private async Task CountAsync(
        List<Case> played,
        Action<Case> starting,
        CancellationToken budget,
        CancellationToken cancellation
    )
    {
        List<CountedCase> finished = [];
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        CancellationTokenRegistration budgetRegistration = default;
        try
        {
            await foreach (var counted in Counter!.LaunchAsync(played, starting, stop.Token))
            {
                finished.Add(WithoutMinorFunctions(counted));
                if (finished.Count == 1)
                {
                    budgetRegistration = budget.Register(stop.Cancel);
                }
            }
        }
        catch (OperationCanceledException) when (!cancellation.IsCancellationRequested)
        {
            // The budget has ended. The remaining cases will be reported as not counted in time.
        }
        finally
        {
            await budgetRegistration.DisposeAsync();
            lock (launches)
            {
                launches.Add(finished);
            }
        }
    }

    private static CountedCase WithoutMinorFunctions(CountedCase counted)
    {
        var least = LeastShare * counted.Functions.Sum(function => function.Work);
        var onStacks = counted.Stacks?.SelectMany(stack => stack.Functions).ToHashSet() ?? [];
        return counted with { Functions = [.. counted.Functions.Where(IsKept)] };

        bool IsKept(FunctionWork function) =>
            function.Work >= least || function.Origin == CodeOrigin.Own || onStacks.Contains(function.Id);
    }
}
