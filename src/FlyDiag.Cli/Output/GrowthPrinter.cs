using FlyDiag.Reporting.Words;
using FlyDiag.Workflows;
using FlyDiag.Workflows.Inspecting;

namespace FlyDiag.Cli.Output;

/// <summary>
/// Prints the functions whose time grew between the profiles of two revisions, for <c>bisect</c> and <c>profile</c>.
/// </summary>
internal static class GrowthPrinter
{
    public static void Print(ProfileComparison growth, int top)
    {
        Terminal.Line(
            $"Under the profiler, a sample ran for {Wording.Duration(growth.BaseMs)} at the base "
                + $"and {Wording.Duration(growth.HeadMs)} at the head."
        );
        if (growth.WaitingMs is { } waiting)
        {
            Terminal.Line(FunctionWording.Waiting(waiting));
        }

        var causes = FunctionWording.OfProfiles(
            $"{growth.Case}",
            growth.Grew.Take(top).Select(function => function.AsChange())
        );
        var lines = growth.Grew.Count > 0 ? causes.AsText() : ["No function grew by enough to explain a change."];
        foreach (var line in lines)
        {
            Terminal.Line(line);
        }

        Terminal.Line($"Flame graph: {ProgressFormat.Path(growth.Page)}");
    }
}
