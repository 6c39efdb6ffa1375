using FlyDiag.Measuring.Processes;

namespace FlyDiag.Cli.Output;

internal static class FailureList
{
    private const int TailLines = 8;

    /// <summary>On stderr; a cause that many cases share is told once.</summary>
    public static void Print(IEnumerable<(string Subject, string Case, string Cause, string? StderrTail)> failures)
    {
        foreach (
            var alike in failures
                .DistinctBy(failure => (failure.Subject, failure.Case))
                .GroupBy(failure => (failure.Subject, failure.Cause))
        )
        {
            var others = alike.Count() > 1 ? $" and {alike.Count() - 1} more" : "";
            Terminal.Error($"{alike.Key.Subject} on {alike.First().Case}{others}: {alike.Key.Cause}");
            foreach (var line in alike.First().StderrTail is { } tail ? ErrorLine.Excerpt(tail, TailLines) : [])
            {
                Terminal.Note($"  | {line}");
            }
        }
    }
}
