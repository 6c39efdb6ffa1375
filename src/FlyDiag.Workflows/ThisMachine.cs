using System.Runtime.InteropServices;
using FlyDiag.Results;
using FlyDiag.Results.Model;

namespace FlyDiag.Workflows;

internal static class ThisMachine
{
    /// <summary>
    /// The host name stays out of the fingerprint, because CI runners get a new one each night; so do patch versions.
    /// </summary>
    public static MachineInfo Describe()
    {
        var name = Environment.GetEnvironmentVariable("FLYDIAG_MACHINE") is { Length: > 0 } given ? given : null;
        var cpu = CpuName();
        var system =
            OperatingSystem.IsWindows() ? "Windows"
            : OperatingSystem.IsMacOS() ? "macOS"
            : "Linux";
        var fingerprint = Fingerprints.Of(
            name,
            cpu,
            Environment.ProcessorCount,
            system,
            RuntimeInformation.OSArchitecture,
            Environment.Version.Major
        );
        return new MachineInfo(
            fingerprint,
            cpu,
            Environment.ProcessorCount,
            RuntimeInformation.OSDescription,
            RuntimeInformation.FrameworkDescription,
            name
        );
    }

    private static string CpuName()
    {
        const string cpuInfo = "/proc/cpuinfo";
        var model = File.Exists(cpuInfo)
            ? File.ReadLines(cpuInfo).FirstOrDefault(line => line.StartsWith("model name", StringComparison.Ordinal))
            : null;
        return model?.Split(':', 2)[1].Trim()
            ?? Environment.GetEnvironmentVariable("PROCESSOR_IDENTIFIER")
            ?? RuntimeInformation.OSArchitecture.ToString();
    }
}
