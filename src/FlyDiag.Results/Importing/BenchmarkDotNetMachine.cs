using System.Text.RegularExpressions;
using FlyDiag.Results.Model;

namespace FlyDiag.Results.Importing;

/// <summary>Decides on which machine a BenchmarkDotNet report was measured.</summary>
internal static partial class BenchmarkDotNetMachine
{
    /// <summary>
    /// Returns <paramref name="here"/>, unless the report describes another processor or operating system. Then it
    /// returns a separate machine, because the report's times must not join this machine's series.
    /// </summary>
    public static MachineInfo Of(BenchmarkDotNetReport.Host? host, MachineInfo here)
    {
        if (host is not { ProcessorName: { } cpu })
        {
            return here;
        }

        var (cores, os, runtime) = (host.LogicalCoreCount ?? 0, host.OsVersion ?? "", host.RuntimeVersion ?? "");
        var isHere =
            WordsOf(cpu).IsSubsetOf(WordsOf(here.Cpu))
            && (cores == here.Cores || cores == 0)
            && FamilyOf(os) == FamilyOf(here.Os);
        var fingerprint = Fingerprints.Of(
            here.Name,
            WordsOf(cpu).Order(StringComparer.Ordinal),
            cores,
            FamilyOf(os),
            host.Architecture,
            Number().Match(runtime).Value
        );
        return isHere ? here : new MachineInfo(fingerprint, cpu, cores, os, runtime, here.Name);
    }

    /// <summary>
    /// Returns the words of a processor's name, without the clock rate. BenchmarkDotNet shortens the name, and adds a
    /// clock rate that can differ from run to run.
    /// </summary>
    private static HashSet<string> WordsOf(string cpu) =>
        [.. Word().Matches(ClockRate().Replace(cpu, "")).Select(word => word.Value.ToUpperInvariant())];

    private static string FamilyOf(string os)
    {
        if (os.Contains("Windows", StringComparison.Ordinal))
        {
            return "Windows";
        }

        var isMac =
            os.StartsWith("macOS", StringComparison.Ordinal) || os.StartsWith("Darwin", StringComparison.Ordinal);
        return isMac ? "macOS" : "Linux";
    }

    [GeneratedRegex(@"CPU|Max:|[0-9.]+ ?GHz", RegexOptions.NonBacktracking)]
    private static partial Regex ClockRate();

    [GeneratedRegex(@"\w+")]
    private static partial Regex Word();

    [GeneratedRegex("[0-9]+")]
    private static partial Regex Number();
}
