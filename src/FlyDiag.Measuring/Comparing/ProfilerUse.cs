namespace FlyDiag.Measuring.Comparing;

/// <summary>Says for what a comparison may run the profiler after its verdicts, to name their cause.</summary>
internal enum ProfilerUse
{
    Never,

    /// <summary>It finds the callers of a changed count, where the counter sees none.</summary>
    ForCallers,

    /// <summary>It also finds the functions behind a slowdown that the count has missed.</summary>
    ForCallersAndTimes,
}
