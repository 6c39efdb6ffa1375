namespace FlyDiag.Counting.Launching;

/// <summary>Tells by CPU time when a count is only that of a wrapper.</summary>
internal static class UncountedWork
{
    /// <summary>A launcher that only passes bytes on takes less.</summary>
    private const double MostUncountedShare = 0.25;

    /// <summary>Below this, a pass is mostly the system's calls and the counter's own reading.</summary>
    private static readonly TimeSpan LeastTellingCpu = TimeSpan.FromMilliseconds(50);

    /// <summary>No counter's unit takes nearly this long, even under callgrind.</summary>
    private static readonly TimeSpan MostCpuPerUnit = TimeSpan.FromMicroseconds(1);

    /// <summary>Why the counts do not stand for the subject's work; null if they do.</summary>
    public static string? In(IReadOnlyList<CountedPass> passes)
    {
        var counted = passes.Sum(pass => pass.CountedCpu.TotalSeconds);
        var uncounted = passes.Sum(pass => pass.UncountedCpu.TotalSeconds);
        var share = uncounted / (counted + uncounted);
        return share > MostUncountedShare
                ? FormattableString.Invariant(
                    $"{share * 100:0}% of its CPU time goes to a process that its counter does not see; "
                ) + "if it wraps another program, make that one the subject's command"
            : passes.Any(pass => pass.Sample.Work == 0) ? "its counter saw nothing run"
            : passes.All(pass => pass.CountedCpu > LeastTellingCpu + (MostCpuPerUnit * pass.Sample.Work))
                ? "nearly all of its CPU time goes to code that its counter does not see, such as a native library"
            : null;
    }
}
