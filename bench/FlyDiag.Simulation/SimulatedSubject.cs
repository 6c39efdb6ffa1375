using FlyDiag.Measuring.Comparing;
using FlyDiag.Results.Model;
using Perfolizer.Mathematics.Distributions.ContinuousDistributions;

namespace FlyDiag.Simulation;

/// <summary>
/// Two revisions of a subject whose pairs are drawn from a recording, on a clock that only adds up their costs.
/// </summary>
/// <param name="ratioOf">The true ratio of a case, head over base.</param>
/// <param name="slowness">Of the machine: a factor on every time.</param>
internal sealed class SimulatedSubject(
    Noise noise,
    string subject,
    Func<string, double> ratioOf,
    double slowness,
    Random random
) : IPairSource
{
    // What starting and warming up two Roslyn servers, and a pair beside its two passes, cost in the recording.
    private static readonly TimeSpan StartCost = TimeSpan.FromSeconds(11);
    private static readonly TimeSpan PairCost = TimeSpan.FromMilliseconds(20);

    public Task<PairedLaunch> LaunchAsync(LaunchPlan plan, CancellationToken cancellation)
    {
        var (baseLaunch, headLaunch) = (Factor(noise.LaunchSpread), Factor(noise.LaunchSpread));
        var elapsed = StartCost * slowness;
        List<CasePair> cases = [];
        foreach (var planned in plan.Cases.TakeWhile(_ => cases.Count == 0 || !(elapsed > plan.TimeLimit)))
        {
            var pair = Draw(
                planned,
                baseLaunch * Factor(noise.CaseSpread),
                headLaunch * Factor(noise.CaseSpread) * ratioOf(planned.Case)
            );
            cases.Add(pair);

            // One more round primes the document.
            elapsed += pair.RoundTime * (pair.Head.SampleCount + 1);
        }

        return Task.FromResult(new PairedLaunch(cases, elapsed) { StartupMs = (baseLaunch, headLaunch) });
    }

    private CasePair Draw(CasePlan planned, double baseFactor, double headFactor)
    {
        var recorded = noise.Cases.First(one => one.Id == new CaseId(subject, planned.Case)).Pairs;
        List<Sample> before = [],
            after = [];
        var spent = TimeSpan.Zero;
        while (
            before.Count < CasePlan.LeastRounds
            || before.Count % 2 == 1
            || (before.Count < planned.MostRounds && spent < planned.Time)
        )
        {
            // Either side may be the head, so that equal code has a true ratio of exactly 1.
            var (one, other) = recorded[random.Next(recorded.Count)];
            (one, other) = random.Next(2) == 0 ? (one, other) : (other, one);
            before.Add(Scaled(one, before.Count, baseFactor));
            after.Add(Scaled(other, after.Count, headFactor));
            spent += TimeSpan.FromMilliseconds(before[^1].TotalMs + after[^1].TotalMs) + PairCost;
        }

        return new CasePair(ResultOf(before), ResultOf(after), spent / before.Count);

        CaseResult ResultOf(List<Sample> samples) =>
            new()
            {
                Subject = subject,
                Case = planned.Case,
                Fingerprint = "",
                Status = CaseStatus.Ok,
                Samples = samples,
                SampleCount = samples.Count,
                CpuMs = samples.Average(sample => sample.TotalMs),
            };
    }

    private Sample Scaled(Sample sample, int round, double factor) =>
        new(0, round, 0, Warmup: false, sample.FirstMs * factor * slowness, sample.TotalMs * factor * slowness);

    private double Factor(double spread) =>
        spread == 0 ? 1 : Math.Exp(new NormalDistribution(0, spread).Random(random).Next());
}
