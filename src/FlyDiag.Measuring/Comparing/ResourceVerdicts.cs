using FlyDiag.Results.Model;
using FlyDiag.Results.Statistics;

namespace FlyDiag.Measuring.Comparing;

/// <summary>Start-up, peak memory and CPU time, each read once in a launch.</summary>
internal static class ResourceVerdicts
{
    public static ResourceResult Judge(SubjectEvidence subject, Resource resource, VerdictRule rule)
    {
        var series = ReadingsOf(subject, resource)
            .Select(readings => readings.Where(reading => reading is { Base: > 0, Head: > 0 }).ToList())
            .Where(readings => readings.Count > 0)
            .ToList();
        if (series.Count == 0 || subject.Cases.Any(one => one.IsOutsideWork))
        {
            return new ResourceResult(subject.Subject, resource, Verdict.Failed) { Detail = "it could not be read" };
        }

        var ratios = series.ConvertAll(readings => readings.ConvertAll(RatioOf));
        var between = LaunchVariance.Shared(ratios);
        var evidence = LogRatio.MeanOf(ratios.ConvertAll(launches => LogRatio.Of(launches, between)));
        var (verdict, ratio) = rule.Decide(evidence);

        // Two starts that share the cores can hide half of a difference.
        var isShared = resource == Resource.Startup && subject.Launches.Any(launch => launch.StartedTogether);
        if (isShared && verdict == Verdict.Same)
        {
            verdict =
                (rule with { Threshold = rule.Threshold / 2 }).Decide(evidence).Verdict == Verdict.Same
                    ? verdict
                    : Verdict.Unclear;
        }

        return new ResourceResult(subject.Subject, resource, verdict)
        {
            Ratio = ratio,
            Base = Typical(reading => reading.Base),
            Head = Typical(reading => reading.Head),
            Detail = isShared ? "both sides started at once" : null,
        };

        double Typical(Func<Reading, double?> side) =>
            Math.Exp(
                series.Average(readings => Math.Log(Medians.Of(readings.Select(reading => side(reading)!.Value))))
            );
    }

    private static LaunchRatio RatioOf(Reading reading) => new(Math.Log(reading.Head!.Value / reading.Base!.Value));

    /// <summary>CPU time has a series for each case, and the others one for the subject.</summary>
    private static IEnumerable<IEnumerable<Reading>> ReadingsOf(SubjectEvidence subject, Resource resource) =>
        resource switch
        {
            Resource.Startup =>
            [
                subject.Launches.Select(launch => new Reading(launch.StartupMs?.Base, launch.StartupMs?.Head)),
            ],
            Resource.Memory => [subject.Launches.Select(PeakMemory)],
            _ => subject.Cases.Select(evidence =>
                evidence.Timed.Select(pair => new Reading(pair.Base.CpuMs, pair.Head.CpuMs))
            ),
        };

    private static Reading PeakMemory(PairedLaunch launch)
    {
        var timed = launch.Cases.Where(pair => !pair.HasFailed).ToList();
        return new Reading(timed.Max(pair => pair.Base.PeakMemoryBytes), timed.Max(pair => pair.Head.PeakMemoryBytes));
    }

    private sealed record Reading(double? Base, double? Head);
}
