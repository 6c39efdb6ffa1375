using System.Globalization;
using FlyDiag.Results.Model;
using FlyDiag.Results.Statistics;
using FlyDiag.Simulation;

const int Year = 365;
const int StepEvery = 5;
const int Comparisons = 200;
var seed = args is [var given] ? int.Parse(given, CultureInfo.InvariantCulture) : 1;
var noise = Noise.Recorded;
var subject = noise.Cases[^1].Id.Subject;
Console.WriteLine(
    $"Recorded: {noise.Cases.Sum(one => one.Pairs.Count)} pairs; "
        + $"a launch's ratio varies by {2 * noise.LaunchSpread:P1} more than they explain"
);

foreach (var pairs in (int[])[4, 16, 64])
{
    var mean = Trials.ErrorOf(logs => logs.Values.Average(), pairs, seed);
    var median = Trials.ErrorOf(logs => Medians.Of(logs.Values), pairs, seed);
    var centre = Trials.ErrorOf(logs => Pragmastat.Toolkit.Center(logs), pairs, seed);
    Console.WriteLine($"Error of {pairs} pairs: mean {mean:P1}, median {median:P1}, Hodges-Lehmann {centre:P1}");
}

await CompareAsync("equal code", noise, _ => 1);
await CompareAsync("equal code, 5% between launches", Trials.Varying(noise, 0.05), _ => 1);
await CompareAsync("the same on one case", Trials.Varying(noise with { Cases = [noise.Cases[^1]] }, 0.05), _ => 1);
await CompareAsync("+10% on one subject", noise, id => id.Subject == subject ? 1.1 : 1);
await CompareAsync("+10% on both, 2% between launches", Trials.Varying(noise, 0.02), _ => 1.1);
await CompareAsync("+30% on its 10,000 lines", noise, id =>
    id.Subject == subject && id.Case.Contains("/10000/", StringComparison.Ordinal) ? 1.3 : 1
);

Console.WriteLine(
    $"A year without change: {(await Trials.FailingNightsAsync(Year, (_, _) => 1, seed)).Count} nights fail"
);
await StepsAsync("one subject", id => id.Subject == subject);
await StepsAsync("one case of 1,000 lines", id => id == new CaseId(subject, "csharp/plain/1000/edit"));
await StepsAsync("one case of 10,000 lines", id => id == new CaseId(subject, "csharp/plain/10000/edit"));
var drifting = await Trials.FailingNightsAsync(Year, (_, id) => id.Subject == subject ? 1.01 : 1, seed);
Console.WriteLine(
    $"Drift of 1% a night: {drifting.Count} nights fail, the latest at {Trials.LargestDrift(drifting, Year):P1}"
);

async Task CompareAsync(string title, Noise drawn, Func<CaseId, double> ratioOf)
{
    var all = await Trials.CompareAsync(drawn, ratioOf, Comparisons, seed);
    var unclear = all.Average(one => one.Results.Count(result => result.Verdict == Verdict.Unclear));
    var covered = all.SelectMany(one => one.Results)
        .Average(result => result.Ratio!.Low <= ratioOf(result.Id) && ratioOf(result.Id) <= result.Ratio.High ? 1 : 0);
    var widest = Medians.Of(all.Select(one => one.Results.Max(result => result.Ratio!.High)));
    Console.WriteLine(
        $"{title}: of {Comparisons}, "
            + $"{all.Count(Trials.ClaimsChange)} claim a change and {all.Count(one => one.HasRegression)} exit 1"
    );
    Console.WriteLine(
        $"  {unclear:0.0} verdicts unclear, highest bound {widest:0.00}, {covered:P0} of the intervals hold the truth"
    );
}

async Task StepsAsync(string title, Func<CaseId, bool> isSlowed)
{
    var failing = await Trials.FailingNightsAsync(Year, (night, id) => IsStep(night) && isSlowed(id) ? 1.1 : 1, seed);
    Console.WriteLine(
        $"+10% on {title}: {failing.Count(IsStep)} of {Enumerable.Range(0, Year).Count(IsStep)} steps fail their "
            + $"night, and {failing.Count(night => !IsStep(night))} other nights fail"
    );

    static bool IsStep(int night) => night % StepEvery == StepEvery - 1;
}
