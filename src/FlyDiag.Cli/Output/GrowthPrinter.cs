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
            $"Under the profiler, a sample ran for {Wording.Duration(growth.BaseMs)}, "
                + $"and then for {Wording.Duration(growth.HeadMs)}."
        );
        if (growth.WaitingMs is { } waiting)
        {
            Terminal.Line(FunctionWording.Waiting(waiting));
        }

        var causes = FunctionWording.OfProfiles(
            $"{growth.Case}",
            growth.Grew.Take(top).Select(function => function.AsChange())
        );
        foreach (
            var line in growth.Grew.Count > 0 ? causes.AsText() : ["No function grew by enough to explain a change."]
        )
        {
            Terminal.Line(line);
        }

        Terminal.Line($"Flame graph: {ProgressFormat.Path(growth.Page)}");
    }
}
