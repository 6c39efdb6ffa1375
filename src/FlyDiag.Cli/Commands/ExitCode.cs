using FlyDiag.Results.Model;

namespace FlyDiag.Cli.Commands;

internal static class ExitCode
{
    public const int Fine = 0;
    public const int Regression = 1;
    public const int BadInput = 2;
    public const int MeasurementFailed = 3;

    /// <summary>What a shell reports for a process ended by Ctrl-C.</summary>
    public const int Interrupted = 130;

    public static int Of(IEnumerable<Run> runs) =>
        runs.Any(run => run.Partial) ? Interrupted
        : runs.Any(HasFailed) ? MeasurementFailed
        : Fine;

    public static int Of(bool regressed, bool failed) =>
        regressed ? Regression
        : failed ? MeasurementFailed
        : Fine;

    /// <summary>
    /// A scenario that a subject cannot take part in is no failure, unless nothing else was measured.
    /// </summary>
    private static bool HasFailed(Run run) =>
        run.Results.Any(result => result.IsFailure)
        || (run.Results.Count > 0 && run.Results.All(result => result.Status == CaseStatus.Unsupported));
}
