using FlyDiag.Input;

namespace FlyDiag.Profiling;

/// <summary>What one running thread was doing at one moment.</summary>
/// <param name="Methods">Outermost first.</param>
/// <param name="Ms">The time that it stands for.</param>
internal sealed record StackSample(DateTime Utc, IReadOnlyList<string> Methods, double Ms)
{
    /// <summary>Of each method, where the symbols tell.</summary>
    public IReadOnlyList<(string File, int Line)?> Places { get; init; } = [];
}

/// <summary>One runtime's sampling profiler, attached to one process.</summary>
internal interface IRecorder
{
    /// <param name="scratch">A folder for its files.</param>
    /// <exception cref="InputException">The process cannot be profiled, or ended while it was.</exception>
    Task<List<StackSample>> RecordAsync(Func<Task> work, string scratch, CancellationToken cancellation);
}
