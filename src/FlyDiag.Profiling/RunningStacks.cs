using Microsoft.Diagnostics.Tracing.Etlx;
using Microsoft.Diagnostics.Tracing.EventPipe;

namespace FlyDiag.Profiling;

/// <param name="Methods">Outermost first.</param>
internal sealed record SampledStack(IReadOnlyList<string> Methods, int Samples);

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

    public static IReadOnlyList<SampledStack> Read(string tracePath)
    {
        using var log = new TraceLog(TraceLog.CreateFromEventPipeDataFile(tracePath));
        var samples = new Dictionary<(CallStackIndex Stack, bool Managed), int>();
        var source = log.Events.GetSource();
        new SampleProfilerTraceEventParser(source).ThreadSample += sample =>
        {
            var key = (sample.CallStackIndex(), sample.Type == ClrThreadSampleType.Managed);
            samples[key] = samples.GetValueOrDefault(key) + 1;
        };
        source.Process();

        var names = new Dictionary<CodeAddressIndex, string>();
        return
        [
            .. from sample in samples
            let methods = MethodsOf(log, sample.Key.Stack, names)
            let own = methods.TakeWhile(method => !method.Contains(Parking, StringComparison.Ordinal)).ToList()
            where
                (sample.Key.Managed || own.Count < methods.Count)
                && own.Count > 0
                && !own.Exists(method => method.StartsWith(IdleSpin, StringComparison.Ordinal))
            select new SampledStack(WithoutLibraryLeaf(own), sample.Value),
        ];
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
        address.FullMethodName is { Length: > 0 } name ? name.Split('(')[0] : "(unknown)";
}
