using FlyDiag.Counting.Launching;
using FlyDiag.Measuring;
using FlyDiag.Results.Metrics;
using FlyDiag.Results.Model;
using FlyDiag.Workflows.Revisions;

namespace FlyDiag.Workflows.Counts;

/// <summary>One subject at one revision, and its counting launches on one list of cases.</summary>
internal sealed class CountedSide(BuiltSubject built, IReadOnlyList<Case> cases, CounterChoice choice)
{
    /// <summary>Of a pass. Below it, a function can explain no change that matters.</summary>
    private const double LeastShare = 5e-5;

    /// <summary>A launch mostly computes, but waits a little too.</summary>
    private static readonly SemaphoreSlim Running = new(Environment.ProcessorCount + 2);

    private List<IReadOnlyList<CountedCase>> launches = [];
    private CountCache? cache;
    private string? key;

    public string Subject => built.Subject!.Name;

    public string? Revision => built.Revision;

    /// <summary>Null if none fits.</summary>
    public WorkCounter? Counter => choice.Counter;

    /// <summary>
    /// An earlier command counted it, and what it uses from outside its commit may have changed since.
    /// </summary>
    public bool MayBeOutdated { get; private set; }

    /// <summary>Takes over the launches that are kept, and keeps those to come.</summary>
    public void Use(CountCache counts)
    {
        if (Revision is not null && Counter is not null)
        {
            (cache, key) = (counts, CountCache.KeyOf(Revision, built.Subject!, Counter.Name, cases));
            var own = cache.OfThisCommand(key);
            launches = [.. own ?? CountCache.OfEarlierCommand(key, cases) ?? []];
            MayBeOutdated = own is null && launches.Count > 0 && !built.IsSelfContained;
        }
    }

    public void Forget() => (launches, MayBeOutdated) = ([], false);

    public bool Lacks(int wanted) => Counter is not null && launches.Count < wanted;

    public async Task LaunchAsync(int wanted, CancellationToken cancellation)
    {
        while (Lacks(wanted))
        {
            // Launches that save files would write each other's.
            var atOnce = cases.Any(measured => measured.Needs.SavesFiles) ? 1 : wanted - launches.Count;
            launches.AddRange(await Task.WhenAll(Enumerable.Range(0, atOnce).Select(_ => LaunchAsync(cancellation))));
            cache?.Keep(key!, launches);
        }
    }

    public List<CountedCase> LaunchesOf(string name) =>
        Counter is null
            ? [CountedCase.Failed(name, choice.Reason!)]
            : launches.ConvertAll(launch => launch.First(one => one.Case == name));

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

    private async Task<IReadOnlyList<CountedCase>> LaunchAsync(CancellationToken cancellation)
    {
        await Running.WaitAsync(cancellation);
        try
        {
            return [.. (await Counter!.LaunchAsync(cases, cancellation)).Select(Trimmed)];
        }
        finally
        {
            Running.Release();
        }
    }

    private static CountedCase Trimmed(CountedCase counted)
    {
        var least = LeastShare * counted.Functions.Sum(function => function.Work);
        return counted with { Functions = [.. counted.Functions.TakeWhile(function => function.Work >= least)] };
    }
}
