using FlyDiag.Measuring.Comparing;
using FlyDiag.Results.Model;
using Perfolizer.Mathematics.Distributions.ContinuousDistributions;

namespace FlyDiag.Simulation;

/// <summary>
/// Two revisions of a subject whose pairs are drawn from a recording, on a clock that only adds up their costs.
/// </summary>
/// <param name="slowness">Of the machine: a factor on every time.</param>
internal sealed class SimulatedSubject(
    Noise noise,
    string subject,
    Func<CaseId, (Behaviour Base, Behaviour Head)> truthOf,
    double slowness,
    Random random
) : IPairSource
{
    private const double MemoryBytes = 300e6;

    public Task<PairedLaunch> LaunchAsync(LaunchPlan plan, CancellationToken cancellation)
    {
        var (before, after) = (Launch(), Launch());
        var elapsed = noise.StartCost * slowness;
        List<CasePair> cases = [];
        foreach (var planned in plan.Cases.TakeWhile(_ => cases.Count == 0 || !(elapsed > plan.TimeLimit)))
        {
            var (old, fresh) = truthOf(new CaseId(subject, planned.Case));
            var pair = Draw(planned, OnCase(before, old, old.Total), OnCase(after, fresh, old.Total));
            cases.Add(pair);

            // One more round primes the document.
            elapsed += pair.RoundTime * (pair.Head.SampleCount + 1);
        }

        return Task.FromResult(
            new PairedLaunch(cases, elapsed)
            {
                StartupMs = (Factor(noise.StartupSpread), Factor(noise.StartupSpread)),
                StartedTogether = plan.StartTogether,
            }
        );

        Side Launch() => new(1, Factor(noise.LaunchSpread) * slowness, Factor(noise.MemorySpread));

        // The base is always as fast as the recording, or a year of slowdowns would leave no budget for any pair.
        Side OnCase(Side side, Behaviour truth, double level) =>
            side with
            {
                Truth = truth,
                Time = side.Time * Factor(noise.CaseSpread) / level,
            };
    }

    private CasePair Draw(CasePlan planned, Side old, Side fresh)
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
            before.Add(Scaled(one, before.Count, old));
            after.Add(Scaled(other, after.Count, fresh));
            spent += TimeSpan.FromMilliseconds(before[^1].TotalMs + after[^1].TotalMs) + noise.PairCost;
        }

        return new CasePair(ResultOf(before, old), ResultOf(after, fresh), spent / before.Count);

        CaseResult ResultOf(List<Sample> samples, Side side) =>
            new()
            {
                Subject = subject,
                Case = planned.Case,
                Fingerprint = "",
                Status = side.Truth.Hangs ? CaseStatus.Timeout : CaseStatus.Ok,
                Samples = samples,
                SampleCount = samples.Count,
                PeakMemoryBytes = (long)(MemoryBytes * side.Memory * side.Truth.Memory),
            };
    }

    private Sample Scaled(Sample sample, int round, Side side)
    {
        var total = side.Time * side.Truth.Total * (random.NextDouble() < side.Truth.Stalls ? 2 : 1);
        var first = side.Time * side.Truth.First;
        return new(0, round, 0, Warmup: false, sample.FirstMs * first, sample.TotalMs * total, sample.CpuMs * total)
        {
            BlankMs = (sample.BlankMs * total) + side.Truth.BlankMs,
        };
    }

    private double Factor(double spread) =>
        spread == 0 ? 1 : Math.Exp(new NormalDistribution(0, spread).Random(random).Next());

    /// <summary>One revision in one launch, with that launch's factors.</summary>
    private sealed record Side(Behaviour Truth, double Time, double Memory);
}
