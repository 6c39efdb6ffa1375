using System.Globalization;
using FlyDiag.Measuring.Comparing;
using FlyDiag.Measuring.Sampling;
using FlyDiag.Results.Changes;
using FlyDiag.Results.Model;
using FlyDiag.Results.Storage;
using FlyDiag.Workflows;
using FlyDiag.Workflows.Baselines;
using FlyDiag.Workflows.Blame;
using FlyDiag.Workflows.Comparing;
using FlyDiag.Workflows.Nightly;

namespace FlyDiag.Simulation;

/// <summary>Nights on a straight history, through the real baselines, doubts, decisions and searches.</summary>
internal sealed class SimulatedNights(SimulatedMachine machine) : IRevisionComparer, IProgressListener
{
    private readonly List<Checkpoint> checkpoints = [];
    private Func<CaseId, Behaviour>? workingTree;

    public SimulatedHistory History { get; } = new();

    public ComparisonOptions Options { get; set; } =
        SimulatedMachine.Defaults with
        {
            Risk = ComparisonOptions.NightlyRisk,
        };

    public SamplingPlan Plan { get; set; } = SamplingPlan.Full;

    public IReadOnlyList<string> Accepted { get; set; } = [];

    /// <summary>Of every case; a change stands for an edited sample file.</summary>
    public string Fingerprint { get; set; } = "";

    public bool IsBackfill { get; init; }

    /// <summary>It multiplies the baselines' times in the next night's first comparison, and in no other.</summary>
    public double OddReading { get; set; } = 1;

    public Checkpoint Last => checkpoints[^1];

    public Stream BuildOutput => Stream.Null;

    /// <summary>Adds a commit that behaves like this, and measures it.</summary>
    public Task<NightSummary> NightAsync(Func<CaseId, Behaviour> truth)
    {
        History.Commit(truth);
        return MeasureAsync();
    }

    /// <param name="uncommitted">How the working tree behaves, if it is dirty.</param>
    public async Task<NightSummary> MeasureAsync(Func<CaseId, Behaviour>? uncommitted = null)
    {
        workingTree = uncommitted;
        var tonight = History.Newest with { Dirty = uncommitted is not null };
        var sets = checkpoints.ConvertAll(check => new ChangeSet(check.Id, check.Nightly, check.Changes!));
        var past = new BaselineFinder(
            tonight,
            History.DistanceOf,
            new StoredChecks([.. checkpoints], sets),
            !IsBackfill
        );
        var comparer = new CommitComparer(History, this, this, default);
        var night = new Night(comparer, past, new AcceptedCommits(comparer, Accepted), Options)
        {
            Backfilled = IsBackfill ? checkpoints.Select(check => check.Commit.Id).ToHashSet() : null,
        };
        var watched = machine.Noise.Cases.SelectMany(recorded => past.Watch(recorded.Id, Fingerprint));
        var outcome = await night.RunAsync([.. watched], watches => CheckAsync(tonight, watches));
        checkpoints.Add(outcome.ToStore());
        return new NightSummary(outcome, [], []);
    }

    public async Task<PairedComparison> CompareAsync(
        CommitInfo before,
        CommitInfo after,
        IReadOnlyCollection<CaseMetric> watched,
        ComparisonOptions options,
        CancellationToken cancellation
    ) =>
        (await machine.CompareAsync(after, watched.Select(key => (key, before)), TruthAt, options, run: null)).Single();

    public void Note(string text) { }

    public void Warn(string text) => throw new InvalidOperationException(text);

    public Task FollowAsync(Func<Action<SamplingStep>, Task> sampling) => sampling(_ => { });

    public void Measured(Run run) { }

    public void Compared(PairedComparison comparison) { }

    private Behaviour TruthAt(CommitInfo commit, CaseId id) =>
        commit.Dirty ? workingTree!(id) : History.TruthAt(commit, id);

    private async Task<CheckedCommit> CheckAsync(CommitInfo tonight, List<Watch> watches)
    {
        var paired = watches
            .Where(one => one.Baseline is not null && (one.Baseline.Commit != tonight.Id || tonight.Dirty))
            .Select(one => (one.Key, History[one.Baseline!.Commit]));
        var comparisons = await machine.CompareAsync(tonight, paired, Reading, Options, Plan);
        OddReading = 1;
        return new CheckedCommit(RunOf(tonight), watches, comparisons, new Dictionary<string, string>());

        Behaviour Reading(CommitInfo commit, CaseId id)
        {
            var (truth, odd) = (TruthAt(commit, id), commit == tonight ? 1 : OddReading);
            return truth with { Total = truth.Total * odd, First = truth.First * odd };
        }
    }

    private Run RunOf(CommitInfo commit) =>
        new()
        {
            Id = commit.Id,
            Started = DateTimeOffset.UnixEpoch.AddDays(checkpoints.Count),
            Engine = Engines.Sampler,
            Commit = commit,
            Machine = new MachineInfo(machine.Slowness.ToString(CultureInfo.InvariantCulture), "", 2, "", ""),
            Results =
            [
                .. machine.Noise.Cases.Select(one => new CaseResult
                {
                    Subject = one.Id.Subject,
                    Case = one.Id.Case,
                    Fingerprint = Fingerprint,
                    Status = TruthAt(commit, one.Id).Hangs ? CaseStatus.Timeout : CaseStatus.Ok,
                    TotalMs = TruthAt(commit, one.Id) is { Hangs: false, Total: var ms } ? new(ms, ms, ms) : null,
                }),
            ],
        };
}
