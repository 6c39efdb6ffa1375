using FlyDiag.Results.Metrics;
using FlyDiag.Results.Model;

namespace FlyDiag.Reporting.Commits;

/// <summary>A result, with its ratios against the baseline that it took turns with.</summary>
internal sealed class Measurement
{
    private readonly Dictionary<MetricDefinition, Estimate?> ratios;

    private Measurement(Run run, CaseResult result, CaseResult? baseline)
    {
        (Run, Result, Baseline) = (run, result, baseline);
        ratios = baseline is null
            ? []
            : MetricCatalog.Headlines.ToDictionary(one => one, one => one.PairedRatio(result, baseline));
    }

    public Run Run { get; }

    public CaseResult Result { get; }

    /// <summary>Null for the baseline itself, and where the engine takes no pairs.</summary>
    public CaseResult? Baseline { get; }

    public string Subject => Result.Subject;

    public string Case => Result.Case;

    public bool IsOk => Result.Status == CaseStatus.Ok;

    public Family Family => new(Result.Language, Result.Shape, Result.Scenario);

    public static IEnumerable<Measurement> In(Run run) =>
        from results in run.Results.GroupBy(result => result.Case)
        from result in results
        select new Measurement(
            run,
            result,
            run.Engine == Engines.Sampler && !ReferenceEquals(result, results.First()) ? results.First() : null
        );

    public bool HasRatio => ratios.Values.Any(ratio => ratio is not null);

    public Estimate? Value(MetricDefinition metric) => metric.ValueIn(Result);

    public Estimate? Ratio(MetricDefinition metric) => ratios.GetValueOrDefault(metric);
}
