using FlyDiag.Input;
using FlyDiag.Measuring.Requests;
using FlyDiag.Results.Metrics;

namespace FlyDiag.Configuration;

/// <summary>
/// Validates a name from the command line or the configuration. Each method returns the name if it is known, and
/// otherwise throws the exception that the caller creates from the error message.
/// </summary>
internal static class KnownNames
{
    public static string Metric(string name, Func<string, InputException> createError) =>
        RequireOneOf(MetricCatalog.Names, "metric", name, createError);

    public static string Request(string name, Func<string, InputException> createError) =>
        RequireOneOf(RequestCatalog.Names, "request", name, createError);

    public static string RequireOneOf(
        IEnumerable<string> known,
        string kind,
        string name,
        Func<string, InputException> createError
    ) =>
        known.Contains(name)
            ? name
            : throw createError($"there is no {kind} '{name}'; there are {string.Join(", ", known)}");
}
