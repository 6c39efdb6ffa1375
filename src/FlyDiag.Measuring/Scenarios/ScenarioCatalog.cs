namespace FlyDiag.Measuring.Scenarios;

internal static class ScenarioCatalog
{
    public static IScenario Of(Scenario scenario) =>
        scenario switch
        {
            Scenario.Open => new OpenScenario(),
            Scenario.Edit => new EditScenario(),
            Scenario.Type => new TypeScenario(),
            Scenario.Fix => new FixScenario(),
            Scenario.Save => new SaveScenario(),
            Scenario.Dependent => new DependentScenario(),
            Scenario.Soak => new SoakScenario(),
            _ => throw new ArgumentOutOfRangeException(nameof(scenario)),
        };
}
