using FlyDiag.Measuring.Comparing;
using FlyDiag.Results.Metrics;
using FlyDiag.Workflows.Selection;

namespace FlyDiag.Workflows.Comparing;

internal static class UncheckedGates
{
    /// <summary>
    /// Returns a note for each gate whose metric the comparison does not measure. Such a gate would otherwise pass
    /// silently.
    /// </summary>
    public static List<string> Of(ComparisonOptions options, Workload workload)
    {
        var measured = workload.Metrics.Select(key => key.Metric).ToHashSet();
        List<string> sentences = [];
        foreach (var name in options.Gates.Distinct())
        {
            if (!options.Measure.Includes(MetricCatalog.Of(name)))
            {
                sentences.Add($"The gate on {name} was not checked, since --measure leaves it out.");
            }
            else if (!measured.Contains(name))
            {
                sentences.Add(
                    $"The gate on {name} was not checked, since no case has it; see --request and --scenario."
                );
            }
        }

        return sentences;
    }
}
