using FlyDiag.Input;
using Microsoft.Diagnostics.Tracing.Etlx;
using Microsoft.Diagnostics.Tracing.EventPipe;

namespace FlyDiag.Profiling;

/// <summary>
/// The sampler sees every thread, busy or not. These are the stacks of those that were running managed code.
/// </summary>
internal static class RunningStacks
{
    /// <summary>
    /// Where a running thread parks so that it can be sampled; the runtime then reports it as outside managed code.
    /// </summary>
    private const string Parking = "PollGC";

    /// <summary>Where an idle pool thread spins before it sleeps.</summary>
    private const string IdleSpin = "System.Threading.LowLevelLifoSemaphore.";

    /// <summary>It aims at one sample a millisecond, and falls behind on a busy machine.</summary>
    private const double LongestIntervalMs = 20;

    public static List<StackSample> Read(string tracePath)
    {
        using var log = new TraceLog(TraceLog.CreateFromEventPipeDataFile(tracePath));
        var names = new Dictionary<CodeAddressIndex, string>();
        var places = PlacesIn(log);
        var placesOf = new Dictionary<List<string>, List<MethodPlace>>();
        var stacks = new Dictionary<(CallStackIndex Stack, bool Managed), List<string>>();
        var lastSeen = new Dictionary<int, double>();
        List<StackSample> samples = [];
        var source = log.Events.GetSource();
        new SampleProfilerTraceEventParser(source).ThreadSample += sample =>
        {
            var key = (Stack: sample.CallStackIndex(), Managed: sample.Type == ClrThreadSampleType.Managed);
            var methods = stacks.TryGetValue(key, out var known)
                ? known
                : stacks[key] = IfRunning(MethodsOf(log, key.Stack, names), key.Managed);
            var now = sample.TimeStampRelativeMSec;
            var interval = Math.Min(now - lastSeen.GetValueOrDefault(sample.ThreadID, now - 1), LongestIntervalMs);
            lastSeen[sample.ThreadID] = now;
            if (methods.Count > 0)
            {
                var placed = placesOf.GetValueOrDefault(methods)
                    ?? (placesOf[methods] = methods.ConvertAll(places.GetValueOrDefault));
                samples.Add(new StackSample(sample.TimeStamp.ToUniversalTime(), methods, interval) { Places = placed });
            }
        };
        source.Process();
        return samples;
    }

    /// <summary>By name, from the symbols beside each assembly.</summary>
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

    /// <summary>Empty for a thread that waits.</summary>
    private static List<string> IfRunning(List<string> methods, bool isManaged)
    {
        var own = methods.TakeWhile(method => !method.Contains(Parking, StringComparison.Ordinal)).ToList();
        return
            (isManaged || own.Count < methods.Count)
            && !own.Exists(method => method.StartsWith(IdleSpin, StringComparison.Ordinal))
            ? WithoutLibraryLeaf(own)
            : [];
    }

    /// <summary>
    /// A thread runs on to its next safe point before it is sampled. Most are in helpers such as Array.Copy, which
    /// would get all the time.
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

    /// <summary>Without the parameter list, which runs to hundreds of characters; overloads count as one.</summary>
    private static string NameOf(TraceCodeAddress address) =>
        address.FullMethodName is { Length: > 0 } name ? SourceNames.Of(name.Split('(')[0]) : "(unknown)";
}
