namespace FlyDiag.Measuring.Scenarios;

/// <summary>
/// Creates the implementation of each scenario. Instances hold state, so each call returns a new one.
/// </summary>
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
