namespace FlyDiag.Cli;

internal static class ExitCode
{
    public const int Fine = 0;
    public const int Regression = 1;
    public const int BadInput = 2;
    public const int MeasurementFailed = 3;

    /// <summary>What a shell reports for a process ended by Ctrl-C.</summary>
    public const int Interrupted = 130;
}
