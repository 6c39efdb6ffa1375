using FlyDiag.Results.Model;

namespace FlyDiag.Counting.Launching;

/// <summary>The part of a case's passes that its counter did not see.</summary>
internal sealed class UncountedWork(IReadOnlyList<CountedPass> passes)
{
    /// <summary>A launcher that only passes bytes on takes less.</summary>
    private const double MostUncountedShare = 0.25;

    /// <summary>A process that stays and takes less CPU time than this in a pass is not worth a flag.</summary>
    private const double LeastUncountedMs = 2;

    /// <summary>Below this, a pass is mostly the system's calls and the counter's own reading.</summary>
    private static readonly TimeSpan LeastTellingCpu = TimeSpan.FromMilliseconds(50);

    /// <summary>No counter's unit takes nearly this long, even under callgrind.</summary>
    private static readonly TimeSpan MostCpuPerUnit = TimeSpan.FromMicroseconds(1);

    private readonly double uncountedMs = passes.Average(pass => pass.UncountedCpu.TotalMilliseconds);

    private string Programs =>
        string.Join(
            " and ",
            passes.SelectMany(pass => pass.UncountedPrograms).Distinct().Order().DefaultIfEmpty("a short-lived child")
        );

    /// <summary>Says why the counts do not stand for the subject's work; null if they do.</summary>
    public string? WhyUncountable()
    {
        var share = uncountedMs / (uncountedMs + passes.Average(pass => pass.CountedCpu.TotalMilliseconds));
        if (share > MostUncountedShare)
        {
            return FormattableString.Invariant($"{share * 100:0}% of its CPU time goes to a process that its counter ")
                + $"does not see ({Programs}); if it wraps another program, make that one the subject's command";
        }

        if (passes.Any(pass => pass.Sample.Work == 0))
        {
            return "its counter saw nothing run";
        }

        return passes.All(pass => pass.CountedCpu > LeastTellingCpu + (MostCpuPerUnit * pass.Sample.Work))
            ? "nearly all of its CPU time goes to code that its counter does not see, such as a native library"
            : null;
    }

    /// <summary>Names the parts that are missing from a case's counts, in a flag.</summary>
    public CountedCase AddTo(CountedCase counted)
    {
        var functions = passes
            .SelectMany(pass => pass.ByFunction, (_, entry) => entry.Key)
            .Where(function => function.OnlyCalls)
            .Select(function => function.Name)
            .Distinct()
            .ToList();
        var parts = functions.ConvertAll(name => $"{name} cannot be counted, since counting would make it too large");
        var hasProcess = uncountedMs >= LeastUncountedMs || passes.All(pass => pass.HadUncountedChild);
        if (hasProcess)
        {
            parts.Add($"{Programs} cannot be counted, since it runs in a process that the counter does not see");
        }

        return parts.Count == 0
            ? counted
            : counted with
            {
                UncountedFunctions = functions,
                UncountedCpuMs = hasProcess ? Math.Max(uncountedMs, LeastUncountedMs) : 0,
                Flags = [.. counted.Flags, new Flag(Flag.PartlyCounted, string.Join("; ", parts))],
            };
    }
}
