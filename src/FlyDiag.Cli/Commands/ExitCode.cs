using FlyDiag.Results.Model;

namespace FlyDiag.Cli.Commands;

/// <summary>The exit codes of the program, and the rules that choose among them.</summary>
internal static class ExitCode
{
    public const int Success = 0;
    public const int Regression = 1;
    public const int BadInput = 2;
    public const int MeasurementFailed = 3;

    /// <summary>The code that a shell reports for a process that was ended by Ctrl-C.</summary>
    public const int Interrupted = 130;

    public static int Of(IEnumerable<Run> runs)
    {
        if (runs.Any(run => run.Partial))
        {
            return Interrupted;
        }

        return runs.Any(HasFailed) ? MeasurementFailed : Success;
    }

    /// <summary>Returns the code for a comparison. A regression takes precedence over a failed measurement.</summary>
    public static int Of(bool regressed, bool failed)
    {
        if (regressed)
        {
            return Regression;
        }

        return failed ? MeasurementFailed : Success;
    }

    /// <summary>
    /// Returns whether a case of the run failed. An unsupported case counts as a failure only if every case of the run
    /// is unsupported.
    /// </summary>
    private static bool HasFailed(Run run) =>
        run.Results.Any(result => result.IsFailure)
        || (run.Results.Count > 0 && run.Results.All(result => result.Status == CaseStatus.Unsupported));
}
