using FlyDiag.Input;
using Microsoft.Diagnostics.Tracing.Etlx;
using Microsoft.Diagnostics.Tracing.EventPipe;

namespace FlyDiag.Profiling;

/// <summary>
/// Reads from an EventPipe trace the stacks of the threads that were running managed code. The sampler itself records
/// every thread, whether it is busy or not.
/// </summary>
internal static class RunningStacks
{
    /// <summary>
    /// The method in which a running thread pauses so that it can be sampled. The runtime then reports the thread as
    /// being outside managed code.
    /// </summary>
    private const string PauseMethod = "PollGC";

    /// <summary>The prefix of the methods in which an idle pool thread spins before it sleeps.</summary>
    private const string IdleSpinPrefix = "System.Threading.LowLevelLifoSemaphore.";

    /// <summary>
    /// The most time that one sample may stand for. The sampler aims at one sample per millisecond, but falls behind on
    /// a busy machine.
    /// </summary>
    private const double LongestIntervalMs = 20;

    public static List<StackSample> Read(string tracePath)
    {
        using var log = new TraceLog(TraceLog.CreateFromEventPipeDataFile(tracePath));
        var names = new Dictionary<CodeAddressIndex, string>();
        var places = PlacesIn(log);
        var placesByStack = new Dictionary<List<string>, List<MethodPlace>>();
        var stacks = new Dictionary<(CallStackIndex Stack, bool Managed), List<string>>();
        var lastSampleMsByThread = new Dictionary<int, double>();
        List<StackSample> samples = [];
        var source = log.Events.GetSource();
        new SampleProfilerTraceEventParser(source).ThreadSample += sample =>
        {
            var key = (Stack: sample.CallStackIndex(), Managed: sample.Type == ClrThreadSampleType.Managed);
            var methods = stacks.TryGetValue(key, out var known)
                ? known
                : stacks[key] = MethodsIfRunning(MethodsOf(log, key.Stack, names), key.Managed);
            var now = sample.TimeStampRelativeMSec;
            var previous = lastSampleMsByThread.GetValueOrDefault(sample.ThreadID, now - 1);
            var interval = Math.Min(now - previous, LongestIntervalMs);
            lastSampleMsByThread[sample.ThreadID] = now;
            if (methods.Count > 0)
            {
                var stackPlaces = placesByStack.GetValueOrDefault(methods)
                    ?? (placesByStack[methods] = methods.ConvertAll(places.GetValueOrDefault));
                samples.Add(
                    new StackSample(sample.TimeStamp.ToUniversalTime(), methods, interval) { Places = stackPlaces }
                );
            }
        };
        source.Process();
        return samples;
    }

    /// <summary>Returns the place of each method by its name, from the symbols beside each assembly.</summary>
    private static Dictionary<string, MethodPlace> PlacesIn(TraceLog log)
    {
        Dictionary<string, MethodPlace> places = [];
        var modules = log
            .CodeAddresses.Where(address => address.Method?.MethodToken > 0)
            .GroupBy(address => address.ModuleFilePath);
        foreach (var module in modules)
        {
            // An assembly that was loaded from a stream has only its name here.
            var isFile = File.Exists(module.Key) && Path.GetExtension(module.Key) == ".dll";
            var assembly = isFile ? Path.GetFileName(module.Key) : $"{Path.GetFileName(module.Key)}.dll";
            using var symbols = isFile ? new PortableSymbols(module.Key) : null;
            foreach (var address in module.OrderBy(address => address.Method.MethodToken))
            {
                var source = symbols?.PlaceOf(address.Method.MethodToken);
                places.TryAdd(NameOf(address), new MethodPlace(assembly, source?.File, source?.Line));
            }
        }

        return places;
    }

    /// <summary>Returns the methods to record for a running thread, or an empty list for a thread that waits.</summary>
    private static List<string> MethodsIfRunning(List<string> methods, bool isManaged)
    {
        var beforePause = methods.TakeWhile(method => !method.Contains(PauseMethod, StringComparison.Ordinal)).ToList();
        var wasPausedForSample = beforePause.Count < methods.Count;
        if (!isManaged && !wasPausedForSample)
        {
            return [];
        }

        var isIdle = beforePause.Exists(method => method.StartsWith(IdleSpinPrefix, StringComparison.Ordinal));
        return isIdle ? [] : WithoutLibraryLeaf(beforePause);
    }

    /// <summary>
    /// Removes the System methods from the inner end of a stack, unless the stack has no other method. A thread runs on
    /// to its next safe point before it is sampled. Most safe points are in helpers such as Array.Copy, which would
    /// otherwise get all the time.
    /// </summary>
    private static List<string> WithoutLibraryLeaf(List<string> methods) =>
        methods.FindLastIndex(method => !method.StartsWith("System.", StringComparison.Ordinal)) is >= 0 and var last
            ? methods[..(last + 1)]
            : methods;

    private static List<string> MethodsOf(
        TraceLog log,
        CallStackIndex stack,
        Dictionary<CodeAddressIndex, string> names
    )
    {
        var methods = new List<string>();
        for (; stack != CallStackIndex.Invalid; stack = log.CallStacks.Caller(stack))
        {
            var address = log.CallStacks.CodeAddressIndex(stack);
            methods.Add(
                names.TryGetValue(address, out var name) ? name : names[address] = NameOf(log.CodeAddresses[address])
            );
        }

        methods.Reverse();
        return methods;
    }

    /// <summary>
    /// Returns a method's name without its parameter list, which can be hundreds of characters long. Overloads
    /// therefore count as one method.
    /// </summary>
    private static string NameOf(TraceCodeAddress address) =>
        address.FullMethodName is { Length: > 0 } name ? SourceNames.Of(name.Split('(')[0]) : "(unknown)";
}
