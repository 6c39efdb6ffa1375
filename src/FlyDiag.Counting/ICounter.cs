using FlyDiag.Measuring;

namespace FlyDiag.Counting;

/// <summary>
/// Counts the work of subjects on one runtime. To add a counter, implement this interface and list the class in
/// <c>WorkCounter</c>.
/// </summary>
/// <remarks>Each method throws a <see cref="CountingException"/> with the reason if it cannot do its job.</remarks>
internal interface ICounter
{
    /// <summary>
    /// Whether the counter slows the subject so much that it is used only when the user asks for work.
    /// </summary>
    bool IsSlow => false;

    /// <summary>
    /// Returns the counter's name with the version of the subject's runtime, or null if the subject runs on another
    /// runtime. Counts are comparable only if these names are equal. The method is quick, and does not start the
    /// subject.
    /// </summary>
    Task<string?> NameForAsync(Subject subject, CancellationToken cancellation);

    /// <summary>Prepares one launch. Several launches may be prepared at the same time.</summary>
    /// <param name="scratch">An empty folder that lasts as long as the launch.</param>
    /// <param name="note">Receives a progress message about any step that takes seconds.</param>
    Task<CountedSubject> PrepareAsync(
        Subject subject,
        string scratch,
        Action<string> note,
        CancellationToken cancellation
    );
}

/// <summary>
/// Reads the running totals of one launch. The harness calls it between passes, and never twice at the same time.
/// </summary>
/// <param name="processes">The ids of the subject's living processes.</param>
internal delegate Task<Counts> CountReader(IReadOnlyCollection<int> processes, CancellationToken cancellation);

/// <summary>A subject that a counter has prepared for one launch, with the means to read its counts.</summary>
/// <param name="Subject">
/// The subject as it must be started in order to be counted, with time limits that allow for the counter.
/// </param>
internal sealed record CountedSubject(Subject Subject, CountReader ReadAsync)
{
    /// <summary>Puts the runtime of the living processes into a state that does not depend on earlier cases.</summary>
    public Func<IReadOnlyCollection<int>, CancellationToken, Task> BeginCaseAsync { get; init; } =
        (_, _) => Task.CompletedTask;

    /// <summary>Returns how the counter itself made the subject fail, or null if it did not.</summary>
    public Func<string?> DescribeCounterFault { get; init; } = () => null;
}

/// <summary>
/// Reports that a subject cannot be counted. The message is a phrase that can follow "cannot be counted: ".
/// </summary>
internal sealed class CountingException(string reason, Exception? cause = null) : Exception(reason, cause);
