using System.Globalization;

namespace FlyDiag.Measuring.Processes;

public static class MachineLoad
{
    private static readonly TimeSpan Watch = TimeSpan.FromSeconds(1);

    /// <summary>
    /// Watches the machine for one second, and returns how many cores were busy on average, including time taken by a
    /// hypervisor. Returns null on a system without /proc.
    /// </summary>
    public static Task<double?> BusyCoresAsync(CancellationToken cancellation) => BusyCoresAsync(Watch, cancellation);

    internal static async Task<double?> BusyCoresAsync(TimeSpan watch, CancellationToken cancellation)
    {
        if (!ProcFiles.Exist)
        {
            return null;
        }

        var before = Read();
        await Task.Delay(watch, cancellation);
        var after = Read();
        return after.All > before.All
            ? after.Cores * (1 - ((double)(after.Idle - before.Idle) / (after.All - before.All)))
            : null;
    }

    private static (long All, long Idle, int Cores) Read()
    {
        var lines = ProcFiles.Read("stat").Split('\n');

        // The fields are user, nice, system, idle, iowait, irq, softirq and steal.
        var ticks = lines[0]
            .Split(' ', StringSplitOptions.RemoveEmptyEntries)
            .Skip(1)
            .Take(8)
            .Select(field => long.Parse(field, CultureInfo.InvariantCulture))
            .ToList();
        return (
            ticks.Sum(),
            ticks.Skip(3).Take(2).Sum(),
            lines.Count(line => line.StartsWith("cpu", StringComparison.Ordinal)) - 1
        );
    }
}
