using FlyDiag.Results.Model;

namespace FlyDiag.Counting.Launching;

/// <summary>
/// Judges the work in a case's passes that the counter did not see. A large part makes the case uncountable, and a
/// small part gets a flag.
/// </summary>
internal sealed class UncountedWork(IReadOnlyList<CountedPass> passes)
{
    /// <summary>
    /// The largest share of the CPU time that uncounted processes may take. A launcher that only forwards bytes takes
    /// less.
    /// </summary>
    private const double MostUncountedShare = 0.25;

    /// <summary>A long-lived process that takes less CPU time than this in a pass is not worth a flag.</summary>
    private const double LeastUncountedMs = 2;

    /// <summary>
    /// A pass with less CPU time than this consists mostly of system calls and of reading the counts, so its CPU time
    /// says nothing about uncounted code.
    /// </summary>
    private static readonly TimeSpan OverheadCpu = TimeSpan.FromMilliseconds(50);

    /// <summary>No counter's unit of work takes nearly this long, even under callgrind.</summary>
    private static readonly TimeSpan MostCpuPerUnit = TimeSpan.FromMicroseconds(1);

    private readonly double uncountedMs = passes.Average(pass => pass.UncountedCpu.TotalMilliseconds);

    private string ProgramNames =>
        string.Join(
            " and ",
            passes.SelectMany(pass => pass.UncountedPrograms).Distinct().Order().DefaultIfEmpty("a short-lived child")
        );

    /// <summary>Returns why the counts do not represent the subject's work, or null if they do.</summary>
    public string? WhyUncountable()
    {
        var share = uncountedMs / (uncountedMs + passes.Average(pass => pass.CountedCpu.TotalMilliseconds));
        if (share > MostUncountedShare)
        {
            return FormattableString.Invariant($"{share * 100:0}% of its CPU time goes to a process that its counter ")
                + $"does not see ({ProgramNames}); if it wraps another program, make that one the subject's command";
        }

        if (passes.Any(pass => pass.Sample.Work == 0))
        {
            return "its counter saw nothing run";
        }

        return passes.All(pass => pass.CountedCpu > OverheadCpu + (MostCpuPerUnit * pass.Sample.Work))
            ? "nearly all of its CPU time goes to code that its counter does not see, such as a native library"
            : null;
    }

    /// <summary>
    /// Returns the case with a flag that names the parts which are missing from its counts, or unchanged if none is.
    /// </summary>
    public CountedCase AddTo(CountedCase counted)
    {
        var functions = passes
            .SelectMany(pass => pass.ByFunction, (_, entry) => entry.Key)
            .Where(function => function.OnlyCalls)
            .Select(function => function.Name)
            .Distinct()
            .ToList();
        var parts = functions.ConvertAll(name => $"{name} cannot be counted, since counting would make it too large");
        var hasUncountedProcess = uncountedMs >= LeastUncountedMs || passes.All(pass => pass.HadUncountedChild);
        if (hasUncountedProcess)
        {
            parts.Add($"{ProgramNames} cannot be counted, since it runs in a process that the counter does not see");
        }

        return parts.Count == 0
            ? counted
            : counted with
            {
                UncountedFunctions = functions,
                UncountedCpuMs = hasUncountedProcess ? Math.Max(uncountedMs, LeastUncountedMs) : 0,
                Flags = [.. counted.Flags, new Flag(Flag.PartlyCounted, string.Join("; ", parts))],
            };
    }
}
