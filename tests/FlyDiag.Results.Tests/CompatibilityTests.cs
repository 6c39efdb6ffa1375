using FlyDiag.Results.Detection;
using FlyDiag.Results.Exporting;
using FlyDiag.Results.Model;
using FlyDiag.Results.Statistics;
using FlyDiag.Results.Trends;

namespace FlyDiag.Results.Tests;

/// <summary>Released public types that the product no longer calls.</summary>
public sealed class CompatibilityTests
{
    [Fact]
    public void The_released_types_still_answer()
    {
        var runs = Runs.Line([20, 20, 20, 10, 10, 10]).ToList();

        var finding = Assert.Single(Findings.In(History.From(runs)));

        Assert.Equal(
            (FindingKind.Step, Metric.Total, 0.5),
            (finding.Kind, finding.Series.Metric, Math.Round(finding.Ratio.Value, 6))
        );
        Assert.Equal(runs[0].Results[0].Of(Metric.Total), Assert.Single(Figure.Of([runs[0]])).Point.Value);
        Assert.Equal(
            Verdict.Slower,
            Verdicts.Decide([.. Enumerable.Range(0, 20).Select(pair => (pair % 2, 2.0))], 0.05, 0.95).Verdict
        );
    }
}
