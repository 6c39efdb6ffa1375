using FlyDiag.Input;

namespace FlyDiag.Profiling;

/// <summary>What one running thread was doing at one moment.</summary>
/// <param name="Methods">Outermost first.</param>
/// <param name="Ms">The time that it stands for.</param>
internal sealed record StackSample(DateTime Utc, IReadOnlyList<string> Methods, double Ms)
{
    /// <summary>Each method has one at its own index.</summary>
    public IReadOnlyList<MethodPlace> Places { get; init; } = [];
}

/// <summary>Where a method comes from. Each part is null where the profiler or the symbols do not tell.</summary>
/// <param name="Module">The method was loaded from this assembly, class file, script or program.</param>
internal readonly record struct MethodPlace(string? Module, string? File = null, int? Line = null);

/// <summary>One runtime's sampling profiler, attached to one process.</summary>
internal interface IRecorder
{
    /// <param name="scratch">A folder for its files.</param>
    /// <exception cref="InputException">The process cannot be profiled, or ended while it was.</exception>
    Task<List<StackSample>> RecordAsync(Func<Task> work, string scratch, CancellationToken cancellation);
}
