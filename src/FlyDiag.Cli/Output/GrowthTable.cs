using FlyDiag.Reporting.Words;
using FlyDiag.Results;
using FlyDiag.Workflows;
using FlyDiag.Workflows.Inspecting;

namespace FlyDiag.Cli.Output;

internal static class GrowthTable
{
    public static void Print(Growth growth, int top)
    {
        if (growth.WaitingMs is { } waiting)
        {
            Terminal.Line(FunctionWording.Waiting(waiting));
        }

        Terminal.Line(
            $"Work per sample under the profiler: {Numbers.Rounded(growth.BaseMs)} ms, then "
                + $"{Numbers.Rounded(growth.HeadMs)} ms. "
                + (growth.Grew.Count == 0 ? "No function grew by enough to explain a change." : "These grew most:")
        );
        var table = new TextTable("base, ms", "head, ms", "function");
        foreach (var grown in growth.Grew.Take(top))
        {
            table.Add(null, Numbers.Rounded(grown.BaseMs), Numbers.Rounded(grown.HeadMs), FunctionWording.Name(grown));
        }

        if (growth.Grew.Count > 0)
        {
            table.Print(Terminal.Out);
        }

        Terminal.Line($"Flame graph: {Figures.Path(growth.Page)}");
    }
}
