using FlyDiag.Input;
using FlyDiag.Measuring;
using FlyDiag.Measuring.Scenarios;
using FlyDiag.Results;

namespace FlyDiag.Configuration;

/// <summary>Parses the names of scenarios, and holds the standard sets of them.</summary>
internal static class ScenarioNames
{
    private static readonly Dictionary<string, Scenario> ByName = Enum.GetValues<Scenario>()
        .ToDictionary(scenario => ResultJson.NameOf(scenario));

    public static IReadOnlyList<Scenario> Defaults { get; } = [Scenario.Open, Scenario.Edit];

    /// <summary>All scenarios except those that run only if they are named, such as <c>soak</c>.</summary>
    public static IReadOnlyList<Scenario> Short { get; } =
    [.. Enum.GetValues<Scenario>().Where(scenario => !ScenarioCatalog.Of(scenario).RunsOnlyIfNamed)];

    public static Scenario Parse(string name, Func<string, InputException> createError) =>
        ByName[KnownNames.RequireOneOf(ByName.Keys, "scenario", name, createError)];
}
