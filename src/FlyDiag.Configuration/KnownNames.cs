using FlyDiag.Input;
using FlyDiag.Measuring.Requests;
using FlyDiag.Results.Metrics;

namespace FlyDiag.Configuration;

/// <summary>Checks a name that the user gave, in a flag or in the configuration, and gives it back.</summary>
internal static class KnownNames
{
    public static string Metric(string name, Func<string, InputException> mistake) =>
        Among(MetricCatalog.Names, "metric", name, mistake);

    public static string Request(string name, Func<string, InputException> mistake) =>
        Among(RequestCatalog.Names, "request", name, mistake);

    public static string Among(
        IEnumerable<string> known,
        string kind,
        string name,
        Func<string, InputException> mistake
    ) =>
        known.Contains(name)
            ? name
            : throw mistake($"there is no {kind} '{name}'; there are {string.Join(", ", known)}");
}
