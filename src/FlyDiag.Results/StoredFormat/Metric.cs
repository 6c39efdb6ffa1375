namespace FlyDiag.Results.Model;

/// <summary>The two times of the oldest format. <c>MetricCatalog</c> has all metrics, by name.</summary>
public enum Metric
{
    First,
    Total,
}

public sealed partial record Sample
{
    public double? Of(Metric metric) => metric == Metric.First ? FirstMs : TotalMs;
}

public sealed partial record CaseResult
{
    public Estimate? Of(Metric metric) => metric == Metric.First ? FirstMs : TotalMs;
}
