using FlyDiag.Input;
using FlyDiag.Results.Metrics;

namespace FlyDiag.Configuration;

internal static class MetricNames
{
    /// <summary>Gives the name back if a metric has it.</summary>
    public static string Check(string name, Func<string, InputException> mistake) =>
        MetricCatalog.Names.Contains(name)
            ? name
            : throw mistake($"'{name}' is no metric; the metrics are {string.Join(", ", MetricCatalog.Names)}");
}
