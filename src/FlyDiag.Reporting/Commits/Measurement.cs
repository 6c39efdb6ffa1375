using FlyDiag.Results.Metrics;
using FlyDiag.Results.Model;

namespace FlyDiag.Reporting.Commits;

/// <summary>
/// One subject's result on one case, with its paired ratios against the reference. The reference is the case's first
/// subject in the run, with which this subject took turns.
/// </summary>
internal sealed class Measurement
{
    private readonly Dictionary<MetricDefinition, Estimate?> ratios;

    private Measurement(Run run, CaseResult result, CaseResult? reference)
    {
        (Run, Result, Reference) = (run, result, reference);
        ratios = reference is null
            ? []
            : MetricCatalog.Headlines.ToDictionary(metric => metric, metric => metric.PairedRatio(result, reference));
    }

    public Run Run { get; }

    public CaseResult Result { get; }

    /// <summary>
    /// The reference's result. It is null for the reference itself, and if the engine does not measure in pairs.
    /// </summary>
    public CaseResult? Reference { get; }

    public string Subject => Result.Subject;

    public string Case => Result.Case;

    public bool IsOk => Result.Status == CaseStatus.Ok;

    public CaseFamily Family => new(Result.Language, Result.Shape, Result.Scenario);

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
