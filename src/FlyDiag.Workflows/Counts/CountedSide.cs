using FlyDiag.Counting.Launching;
using FlyDiag.Measuring;
using FlyDiag.Results.Metrics;
using FlyDiag.Results.Model;
using FlyDiag.Workflows.Revisions;

namespace FlyDiag.Workflows.Counts;

/// <summary>
/// One subject at one revision, and its counting launches. Each launch plays the cases in their order and may stop
/// early, so a case always finds the caches as the same earlier cases left them.
/// </summary>
/// <param name="cases">Smallest first.</param>
internal sealed class CountedSide(BuiltSubject built, IReadOnlyList<Case> cases, CounterChoice choice)
{
    /// <summary>A library's function with less than this share of a pass can explain no change that matters.</summary>
    private const double LeastShare = 5e-5;

    /// <summary>A launch mostly computes, but waits a little too.</summary>
    private static readonly SemaphoreSlim Running = new(Environment.ProcessorCount + 2);

    private List<IReadOnlyList<CountedCase>> launches = [];
    private CountedLaunches? kept;
    private string? key;

    public string Subject => built.Subject!.Name;

    public string? Revision => built.Revision;

    public IReadOnlyList<Case> Cases => cases;

    /// <summary>Null if none fits.</summary>
    public WorkCounter? Counter => choice.Counter;

    /// <summary>Takes over this command's earlier launches of the revision, and adds those to come.</summary>
    public void Use(CountedLaunches ofCommand)
    {
        if (Revision is not null && Counter is not null)
        {
            (kept, key) = (ofCommand, CountedLaunches.KeyOf(Revision, built.Subject!, cases));
            launches = kept.Of(key);
        }
    }

    public void Forget() => launches = [];

    /// <summary>Gives the number of launches that a case lacks.</summary>
    public int Lack(string name, int wanted) => Counter is null ? 0 : Math.Max(0, wanted - LaunchesOf(name).Count);

    /// <param name="starting">Is called before each case of each launch.</param>
    /// <param name="budget">Ends a launch that has finished its first case.</param>
    public async Task LaunchAsync(
        IReadOnlyCollection<LaunchNeed> needs,
        Action<Case> starting,
        CancellationToken budget,
        CancellationToken cancellation
    )
    {
        var lacks = cases
            .Select(measured =>
                needs
                    .Where(need => need.Case == measured.Name)
                    .Select(need => Lack(need.Case, need.Launches))
                    .DefaultIfEmpty()
                    .Max()
            )
            .ToList();

        // Launches that save files would write each other's.
        var atOnce = cases.Any(measured => measured.Needs.SavesFiles) ? 1 : lacks.Max();
        foreach (var together in Enumerable.Range(0, lacks.Max()).Chunk(atOnce))
        {
            await Task.WhenAll(together.Select(LaunchOnceAsync));
            kept?.Keep(key!, launches);
        }

        async Task LaunchOnceAsync(int number)
        {
            await Running.WaitAsync(cancellation);
            try
            {
                if (!budget.IsCancellationRequested || lacks[0] > number)
                {
                    var played = cases.Take(lacks.FindLastIndex(lack => lack > number) + 1);
                    await CountAsync([.. played], starting, budget, cancellation);
                }
            }
            finally
            {
                Running.Release();
            }
        }
    }

    /// <summary>Gives the case's result in each launch that has reached it.</summary>
    public List<CountedCase> LaunchesOf(string name) =>
        Counter is null
            ? [CountedCase.Failed(name, choice.Reason!)]
            : [.. launches.SelectMany(launch => launch).Where(counted => counted.Case == name)];

    public CountedCase? FailureOf(string name) => LaunchesOf(name).Find(one => one.Failure is not null);

    /// <summary>A result with its counts, or with the reason why it has none.</summary>
    /// <param name="timed">Null where only work is measured.</param>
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
                    .. result.Flags.UnionBy(LaunchesOf(measured.Name).SelectMany(one => one.Flags), flag => flag.Kind),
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

    /// <summary>Keeps the cases that one launch has finished, however it ends.</summary>
    private async Task CountAsync(
        List<Case> played,
        Action<Case> starting,
        CancellationToken budget,
        CancellationToken cancellation
    )
    {
        List<CountedCase> finished = [];
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        CancellationTokenRegistration ending = default;
        try
        {
            await foreach (var counted in Counter!.LaunchAsync(played, starting, stop.Token))
            {
                finished.Add(Trimmed(counted));
                if (finished.Count == 1)
                {
                    ending = budget.Register(stop.Cancel);
                }
            }
        }
        catch (OperationCanceledException) when (!cancellation.IsCancellationRequested)
        {
            // The budget has ended, and the cases that are left will say so.
        }
        finally
        {
            await ending.DisposeAsync();
            lock (launches)
            {
                launches.Add(finished);
            }
        }
    }

    private static CountedCase Trimmed(CountedCase counted)
    {
        var least = LeastShare * counted.Functions.Sum(function => function.Work);
        var onStacks = counted.Stacks?.SelectMany(stack => stack.Functions).ToHashSet() ?? [];
        return counted with { Functions = [.. counted.Functions.Where(IsKept)] };

        bool IsKept(FunctionWork function) =>
            function.Work >= least || function.Origin == CodeOrigin.Own || onStacks.Contains(function.Id);
    }
}
