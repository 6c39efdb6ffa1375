using FlyDiag.Results.Metrics;

#pragma warning disable CA1050 // The runtime looks for this class outside any namespace.
internal static class StartupHook
#pragma warning restore CA1050
{
    /// <summary>
    /// Stands for the one line in the catalog. The subjects that flydiag starts must not load it too.
    /// </summary>
    public static void Initialize()
    {
        Environment.SetEnvironmentVariable("DOTNET_STARTUP_HOOKS", null);
        MetricCatalog.Add(new FlyDiag.Cli.Tests.Lag());
    }
}
