namespace FlyDiag.Results.Model;

/// <summary>Identifies one subject on one case.</summary>
internal readonly record struct CaseId(string Subject, string Case)
{
    public override string ToString() => $"{Subject} on {Case}";
}

/// <summary>Identifies one metric, by its name, of one subject on one case.</summary>
internal readonly record struct CaseMetric(CaseId Id, string Metric);
