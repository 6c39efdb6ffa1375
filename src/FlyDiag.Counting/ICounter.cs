using FlyDiag.Measuring;

namespace FlyDiag.Counting;

/// <summary>Counts what runs on one runtime. To add one, implement this and list it in <c>WorkCounter</c>.</summary>
/// <remarks>Each method throws a <see cref="CountingException"/> with the reason if it cannot do its job.</remarks>
internal interface ICounter
{
    /// <summary>What it does not see, as a phrase that can follow "not counted: ".</summary>
    string NotCounted { get; }

    /// <summary>It slows the subject so much that it is used only when work is asked for.</summary>
    bool IsSlow => false;

    /// <summary>
    /// Its name with the version of the subject's runtime, or null if the subject runs on another. Counts compare only
    /// under one name. It is quick, and does not start the subject.
    /// </summary>
    Task<string?> NameForAsync(Subject subject, CancellationToken cancellation);

    /// <summary>Prepares one launch. Several may be prepared at once.</summary>
    /// <param name="scratch">An empty folder that lasts as long as the launch.</param>
    /// <param name="note">Told of a step that takes seconds.</param>
    Task<CountedSubject> PrepareAsync(
        Subject subject,
        string scratch,
        Action<string> note,
        CancellationToken cancellation
    );
}

/// <summary>The running totals of one launch. It is called between passes, never twice at once.</summary>
/// <param name="processes">The ids of the subject's living processes.</param>
internal delegate Task<Counts> CountReader(IReadOnlyCollection<int> processes, CancellationToken cancellation);

/// <param name="Subject">As it must be started to be counted, with time limits that allow for the counter.</param>
internal sealed record CountedSubject(Subject Subject, CountReader ReadAsync)
{
    /// <summary>Puts the runtime of the living processes into a state that does not depend on earlier cases.</summary>
    public Func<IReadOnlyCollection<int>, CancellationToken, Task> BeginCaseAsync { get; init; } =
        (_, _) => Task.CompletedTask;

    /// <summary>Says how the counter itself has brought the subject down; null if it has not.</summary>
    public Func<string?> OwnFault { get; init; } = () => null;
}

/// <summary>Why a subject cannot be counted, as a phrase that can follow "cannot be counted: ".</summary>
internal sealed class CountingException(string reason, Exception? cause = null) : Exception(reason, cause);
