using System.Globalization;
using FlyDiag.Measuring.Comparing;
using FlyDiag.Measuring.Sampling;
using FlyDiag.Results.Model;
using FlyDiag.Workflows.Baselines;
using FlyDiag.Workflows.Nightly;

namespace FlyDiag.Simulation;

/// <summary>One commit a night on a straight history, through the real baselines and decisions.</summary>
internal sealed class SimulatedNights(SimulatedMachine machine) : ICommitRanges
{
    private static readonly ComparisonOptions Options = SimulatedMachine.Defaults with
    {
        Risk = ComparisonOptions.NightlyRisk,
    };

    private readonly List<Func<CaseId, double>> levels = [];
    private readonly List<PairedCheck> checks = [];

    /// <summary>Of every case; a change stands for an edited sample file.</summary>
    public string Fingerprint { get; set; } = "";

    public IReadOnlyList<Baseline> Baselines => checks[^1].Baselines;

    /// <summary>Adds a commit with these true times, and gives the regressions that its night reports.</summary>
    public async Task<List<Ruling>> NightAsync(Func<CaseId, double> level)
    {
        var tonight = levels.Count.ToString(CultureInfo.InvariantCulture);
        levels.Add(level);
        var finder = new BaselineFinder(tonight, commit => levels.Count - IndexOf(commit), checks, [], []);
        var cases = machine.Noise.Cases.Select(one => finder.Watch(one.Id, Fingerprint)).ToList();
        var paired = cases.Where(one => one.Baseline is not null).Select(one => (one.Id, one.Baseline!.Commit));
        var comparisons = await machine.CompareAsync(
            tonight,
            paired,
            (id, before) => RatioOf(id, before, tonight),
            Options,
            SamplingPlan.Full
        );

        var decision = new NightDecision(
            new CheckedCommit(RunOf(tonight, cases), cases, comparisons, new Dictionary<string, string>()),
            this
        );
        checks.Add(await decision.DecideAsync());
        return decision.Rulings.FindAll(ruling => ruling.IsSlower);
    }

    public async Task<Comparison> CompareAsync(string before, string after, IEnumerable<CaseId> cases) =>
        (
            await machine.CompareAsync(
                after,
                cases.Select(id => (id, before)),
                (id, _) => RatioOf(id, before, after),
                Options,
                run: null
            )
        ).Single();

    public Task<IReadOnlyList<(string Before, string After)>?> AroundAcceptedAsync(string before) =>
        Task.FromResult<IReadOnlyList<(string, string)>?>(null);

    private static int IndexOf(string commit) => int.Parse(commit, CultureInfo.InvariantCulture);

    private double RatioOf(CaseId id, string before, string after) =>
        levels[IndexOf(after)](id) / levels[IndexOf(before)](id);

    private Run RunOf(string commit, List<WatchedCase> cases) =>
        new()
        {
            Id = commit,
            Started = DateTimeOffset.UnixEpoch.AddDays(levels.Count),
            Engine = Engines.Sampler,
            Commit = new CommitInfo { Id = commit },
            Machine = new MachineInfo(machine.Slowness.ToString(CultureInfo.InvariantCulture), "", 2, "", ""),
            Results = cases.ConvertAll(one => new CaseResult
            {
                Subject = one.Id.Subject,
                Case = one.Id.Case,
                Fingerprint = Fingerprint,
                Status = CaseStatus.Ok,
            }),
        };
}
