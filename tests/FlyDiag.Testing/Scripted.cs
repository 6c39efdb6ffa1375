using System.Diagnostics;
using System.Globalization;

namespace FlyDiag.Testing;

/// <summary>The scripted language server, for faults and known timings.</summary>
public static class Scripted
{
    /// <summary>Has one error and one warning of its own. An edit goes before line 3.</summary>
    public const string Document = "def f():\n    deprecated()\n    return missing_one\n";

    public static string[] Command(params string[] script) =>
        ["dotnet", Checkout.AssemblyOf("tests/FlyDiag.ScriptedServer", "FlyDiag.ScriptedServer"), .. script];

    /// <summary>Those of the processes in a "child=" file that still run.</summary>
    public static IEnumerable<int> Survivors(string pidFile) =>
        File.ReadAllLines(pidFile)
            .Select(line => int.Parse(line, CultureInfo.InvariantCulture))
            .Where(id =>
            {
                try
                {
                    // A killed orphan stays in the table, without memory, until init has collected it.
                    using var process = Process.GetProcessById(id);
                    return !process.WaitForExit(TimeSpan.FromSeconds(10)) && process.WorkingSet64 > 0;
                }
                catch (Exception failure) when (failure is ArgumentException or InvalidOperationException)
                {
                    return false;
                }
            });
}
