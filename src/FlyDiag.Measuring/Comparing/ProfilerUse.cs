namespace FlyDiag.Measuring.Comparing;

/// <summary>The purposes for which a comparison may run the profiler after its verdicts, to name their cause.</summary>
internal enum ProfilerUse
{
    Never,

    /// <summary>The profiler finds the callers behind a changed count, if the counter records none.</summary>
    ForCallers,

    /// <summary>The profiler also finds the functions behind a slowdown that the count has missed.</summary>
    ForCallersAndTimes,
}
