using System.Runtime.InteropServices;
using FlyDiag.Results;
using FlyDiag.Results.Model;

namespace FlyDiag.Workflows;

internal static class ThisMachine
{
    /// <summary>
    /// Describes the machine that the harness runs on. The fingerprint leaves out the host name, because CI runners get
    /// a new one each night. It also leaves out patch versions.
    /// </summary>
    public static MachineInfo Describe()
    {
        var name = Environment.GetEnvironmentVariable("FLYDIAG_MACHINE") is { Length: > 0 } given ? given : null;
        var cpu = CpuName();
        var system = SystemName();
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

    private static string SystemName()
    {
        if (OperatingSystem.IsWindows())
        {
            return "Windows";
        }

        return OperatingSystem.IsMacOS() ? "macOS" : "Linux";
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
