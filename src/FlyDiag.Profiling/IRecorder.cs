using FlyDiag.Input;

namespace FlyDiag.Profiling;

/// <summary>The stack of one running thread at one moment.</summary>
/// <param name="Methods">The methods on the stack, outermost first.</param>
/// <param name="Ms">The time that the sample stands for, in milliseconds.</param>
internal sealed record StackSample(DateTime Utc, IReadOnlyList<string> Methods, double Ms)
{
    /// <summary>The place of each method, in the same order as the methods.</summary>
    public IReadOnlyList<MethodPlace> Places { get; init; } = [];
}

/// <summary>
/// The module and source location of a method. Each part is null if the profiler or the symbols do not report it.
/// </summary>
/// <param name="Module">The assembly, class file, script or program from which the method was loaded.</param>
internal readonly record struct MethodPlace(string? Module, string? File = null, int? Line = null);

/// <summary>One runtime's sampling profiler, attached to one process.</summary>
internal interface IRecorder
{
    /// <summary>Samples the process while <paramref name="work"/> runs.</summary>
    /// <param name="scratch">A folder for the recorder's files.</param>
    /// <exception cref="InputException">
    /// The process cannot be profiled, or ended while it was being profiled.
    /// </exception>
    Task<List<StackSample>> RecordAsync(Func<Task> work, string scratch, CancellationToken cancellation);
}
