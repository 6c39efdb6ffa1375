using System.Globalization;
using FlyDiag.Results.Model;
using FlyDiag.Results.Statistics;
using FlyDiag.Simulation;

const int Year = 365;
const int StepEvery = 5;
const int Comparisons = 200;

// Usage: [SEED [roslyn|node [a word of the trials to run]]]
var seed = args is [var given, ..] ? int.Parse(given, CultureInfo.InvariantCulture) : 1;
var noise = args is [_, "node", ..] ? Noise.Node : Noise.Recorded;
var subject = noise.Cases[^1].Id.Subject;
var ofSubject = noise.Cases.Where(one => one.Id.Subject == subject).Select(one => one.Id).ToList();
var largest = ofSubject.MaxBy(id => (id.Case.Contains("/edit", StringComparison.Ordinal), LinesOf(id)));
var oneCase = noise with
{
    Cases = [noise.Cases.First(one => one.Id.Case.EndsWith("/plain/1000/edit", StringComparison.Ordinal))],
};
var stalling = new Behaviour { Stalls = 0.1 };
Console.WriteLine(
    $"Recorded: {noise.Cases.Sum(one => one.Pairs.Count)} pairs; "
        + $"a launch's ratio varies by {2 * noise.LaunchSpread:P1} more than they explain"
);

(string Title, Func<Task<string>> Run)[] trials =
[
    ("error of 16 pairs", () => Task.FromResult(Errors(16))),
    ("equal code", () => CompareAsync(noise, _ => 1)),
    ("equal code, 5% between launches", () => CompareAsync(Trials.Varying(noise, 0.05), _ => 1)),
    ("equal code, the same on one case", () => CompareAsync(Trials.Varying(oneCase, 0.05), _ => 1)),
    ("+10% on one subject", () => CompareAsync(noise, id => id.Subject == subject ? 1.1 : 1)),
    ("+10% on all, 2% between launches", () => CompareAsync(Trials.Varying(noise, 0.02), _ => 1.1)),
    ("+30% on its largest files", () =>
        CompareAsync(noise, id => id.Subject == subject && LinesOf(id) == LinesOf(largest) ? 1.3 : 1)
    ),
    ("+5.1% called the same", SameAsync),
    ("stall in one subject", () => StallsAsync(noise, id => id.Subject == subject ? stalling : 1, before: null)),
    ("stall in one case, compared alone", () => StallsAsync(oneCase, _ => stalling, before: null)),
    ("stall of one pass in five", () => StallsAsync(oneCase, _ => stalling with { Stalls = 0.2 }, before: null)),
    ("stall without noise", () => StallsAsync(Noise.None("a"), _ => stalling, before: null)),
    ("stalls on both sides", () => StallsAsync(noise, _ => stalling, stalling)),
    ("stalls on both sides, without noise", () => StallsAsync(Noise.None("a"), _ => stalling, stalling)),
    ("nights without change", QuietYearAsync),
    ("nights with +10% on one subject", () => StepsAsync(id => id.Subject == subject)),
    ("nights with +10% on a case of 1,000 lines", () =>
        StepsAsync(id => id.Subject == subject && id.Case == oneCase.Cases[0].Id.Case)
    ),
    ("nights with +10% on the largest case", () => StepsAsync(id => id == largest)),
    ("nights with a drift of 1%", DriftAsync),
    ("nights with a loss of 8% after a gain of 4%", async () =>
        $"{await Trials.LossesAfterGainsAsync(noise, 100, seed)} of 100 fail within two nights"
    ),
];
foreach (
    var (title, run) in trials.Where(trial =>
        trial.Title.Contains(args.ElementAtOrDefault(2) ?? "", StringComparison.Ordinal)
    )
)
{
    Console.WriteLine($"{title}: {await run()}");
}

static int LinesOf(CaseId id) => int.Parse(id.Case.Split('/')[2], CultureInfo.InvariantCulture);

string Errors(int pairs) =>
    $"mean {Trials.ErrorOf(noise, logs => logs.Values.Average(), pairs, seed):P1}, "
    + $"median {Trials.ErrorOf(noise, logs => Medians.Of(logs.Values), pairs, seed):P1}, "
    + $"Hodges-Lehmann {Trials.ErrorOf(noise, logs => Pragmastat.Toolkit.Center(logs), pairs, seed):P1}";

async Task<string> CompareAsync(Noise drawn, Func<CaseId, double> ratioOf)
{
    var all = await Trials.CompareAsync(drawn, id => ratioOf(id), Comparisons, seed);
    var times = all.SelectMany(one => one.Verdicts).Where(one => one is { IsDecisive: true, Case: not null }).ToList();
    var covered = times.Average(one =>
        ratioOf(one.Covers.Single().Id) is var truth && one.Ratio!.Low <= truth && truth <= one.Ratio.High ? 1 : 0
    );
    return $"of {Comparisons}, {all.Count(Trials.ClaimsChange)} claim a change "
        + $"and {all.Count(one => one.HasRegression)} exit 1; "
        + $"{times.Average(one => one.Verdict == Verdict.Unclear ? 1 : 0):P0} of the times are unclear, "
        + $"and {covered:P0} of the intervals hold the truth";
}

async Task<string> SameAsync()
{
    List<string> shares = [];
    foreach (var spread in (double[])[noise.LaunchSpread, 0.02, 0.035])
    {
        shares.Add($"{await Trials.FalselySameAsync(Trials.Varying(oneCase, spread), 5 * Comparisons, seed):P1}");
    }

    return $"{string.Join(", ", shares)}, as recorded and with 2% and 3.5% between launches";
}

async Task<string> StallsAsync(Noise drawn, Func<CaseId, Behaviour> head, Behaviour? before)
{
    var all = await Trials.CompareAsync(drawn, head, Comparisons, seed, before);
    return $"of {Comparisons}, {all.Count(Trials.FindsStall)} find a stall and {all.Count(one => one.HasRegression)} exit 1";
}

async Task<string> QuietYearAsync()
{
    var nights = await Trials.NightsAsync(noise, Year, (_, _) => 1, seed);
    return $"of {Year}, {Trials.Failing(nights).Count} fail, "
        + $"{nights.Count(night => night.Changes.Any(change => change.IsConfirmed))} confirm a change, "
        + $"and {nights.Count(night => night.Changes.Any(change => !change.IsConfirmed))} tell of a doubt";
}

async Task<string> StepsAsync(Func<CaseId, bool> isSlowed)
{
    var nights = await Trials.NightsAsync(noise, Year, (night, id) => IsStep(night) && isSlowed(id) ? 1.1 : 1, seed);
    var failing = Trials.Failing(nights);
    return $"{failing.Count(IsStep)} of {Enumerable.Range(0, Year).Count(IsStep)} steps fail their night, "
        + $"{failing.Count(night => IsLate(night))} the next, "
        + $"and {failing.Count(night => !IsStep(night) && !IsLate(night))} other nights fail";

    bool IsLate(int night) => IsStep(night - 1) && !failing.Contains(night - 1);

    static bool IsStep(int night) => night % StepEvery == StepEvery - 1;
}

async Task<string> DriftAsync()
{
    var failing = Trials.Failing(
        await Trials.NightsAsync(noise, Year, (_, id) => id.Subject == subject ? 1.01 : 1, seed)
    );
    return $"{failing.Count} nights fail, the latest at {Trials.LargestDrift(failing, Year):P1}";
}
