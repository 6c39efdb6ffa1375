using FlyDiag.Measuring;

namespace FlyDiag.Counting.DotNet;

/// <summary>
/// The environment variables under which .NET produces the same counts in each launch. The runtime reads their numbers
/// as hexadecimal.
/// </summary>
internal static class RuntimeSettings
{
    public static void AddTo(Dictionary<string, string> environment, Subject subject)
    {
        // JIT compilation takes a third of a launch, and is quicker without this protection.
        environment["DOTNET_EnableWriteXorExecute"] = "0";

        // The class library's loops take fewer steps with wider vectors, which only some processors have.
        environment["DOTNET_PreferredVectorBitWidth"] = "256";

        // Optimized code allocates less, and a timer decides when tiered code is optimized.
        environment["DOTNET_TieredCompilation"] = "0";
        if (subject.IsReferenceCompiler)
        {
            UseOnePoolThread(environment);
            OptimizeOnlyHotMethods(environment);
        }
    }

    /// <summary>
    /// Roslyn runs analyzers on the thread pool, and what they find in its caches depends on which thread comes first.
    /// A built-in pipeline therefore gets one pool thread, and another only while that one waits for a task. Other
    /// servers keep their threads, since they may block one permanently.
    /// </summary>
    private static void UseOnePoolThread(Dictionary<string, string> environment)
    {
        environment["DOTNET_PROCESSOR_COUNT"] = "1";
        environment["DOTNET_HillClimbing_Disable"] = "1";
        environment["DOTNET_ThreadPool_DisableStarvationDetection"] = "1";
        environment["DOTNET_ThreadPool_ThreadsToKeepAlive"] = "-1";
    }

    /// <summary>
    /// Most of Roslyn's methods run only a few times, and optimizing them all takes a third of a launch. These settings
    /// optimize a method after 1,024 calls, without the timer. Methods that run less often allocate too little to
    /// matter.
    /// </summary>
    private static void OptimizeOnlyHotMethods(Dictionary<string, string> environment)
    {
        environment["DOTNET_TieredCompilation"] = "1";
        environment["DOTNET_TieredPGO"] = "0";
        environment["DOTNET_TC_CallCountThreshold"] = "400";
        environment["DOTNET_TC_BackgroundWorkerTimeoutMs"] = "7FFFFFFF";
        environment["DOTNET_TC_CallCountingDelayMs"] = "0";
    }
}
