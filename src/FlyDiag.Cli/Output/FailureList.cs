using FlyDiag.Measuring.Processes;

namespace FlyDiag.Cli.Output;

internal static class FailureList
{
    private const int TailLines = 8;

    /// <summary>
    /// Prints failures on stderr, each with an excerpt of the subject's own stderr. A cause that several cases of a
    /// subject share is printed once.
    /// </summary>
    public static void Print(IEnumerable<(string Subject, string Case, string Cause, string? StderrTail)> failures)
    {
        var groups = failures
            .DistinctBy(failure => (failure.Subject, failure.Case))
            .GroupBy(failure => (failure.Subject, failure.Cause));
        foreach (var sameCause in groups)
        {
            var others = sameCause.Count() > 1 ? $" and {sameCause.Count() - 1} more" : "";
            Terminal.Error($"{sameCause.Key.Subject} on {sameCause.First().Case}{others}: {sameCause.Key.Cause}");
            foreach (var line in sameCause.First().StderrTail is { } tail ? ErrorLine.Excerpt(tail, TailLines) : [])
            {
                Terminal.Note($"  | {line}");
            }
        }
    }
}
