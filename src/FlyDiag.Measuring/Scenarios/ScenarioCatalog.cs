namespace FlyDiag.Measuring.Scenarios;

internal static class ScenarioCatalog
{
    public static IScenario Of(Scenario scenario) =>
        scenario switch
        {
            Scenario.Open => new OpenScenario(),
            Scenario.Edit => new EditScenario(),
            _ => throw new ArgumentOutOfRangeException(nameof(scenario)),
        };
}
