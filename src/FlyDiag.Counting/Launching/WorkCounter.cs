using System.Runtime.CompilerServices;
using FlyDiag.Counting.DotNet;
using FlyDiag.Counting.Jvm;
using FlyDiag.Counting.Native;
using FlyDiag.Counting.Node;
using FlyDiag.Measuring;
using FlyDiag.Results.Model;

namespace FlyDiag.Counting.Launching;

/// <summary>The counter that fits a subject, or the reason why there is none. Exactly one of the two is null.</summary>
/// <param name="Reason">A phrase that can follow "cannot be counted: ".</param>
internal sealed record CounterChoice(WorkCounter? Counter, string? Reason);

/// <summary>A subject together with the counter that fits it. All counting of work starts here.</summary>
internal sealed class WorkCounter(Subject subject, ICounter counter, string name, Action<string> note)
{
    private static readonly TimeSpan ChoiceLimit = TimeSpan.FromSeconds(20);

    /// <summary>The counters in order of preference. The first that fits a subject is used.</summary>
    private static readonly ICounter[] Counters =
    [
        new DotNetCounter(),
        new NodeCounter(),
        new JvmCounter(),
        new CallgrindCounter(),
    ];

    /// <summary>
    /// The counter's name with the runtime's version. Counts are comparable only if these names are equal.
    /// </summary>
    public string Name => name;

    /// <inheritdoc cref="ICounter.IsSlow"/>
    public bool IsSlow => counter.IsSlow;

    /// <summary>
    /// Chooses the counter for a subject. The choice looks only at the subject's files, which must have been built, and
    /// does not start the subject.
    /// </summary>
    /// <param name="allowSlow">Whether a counter may be used that slows the subject many times over.</param>
    /// <param name="note">
    /// Receives a progress message about any step that takes seconds. Any thread may call it.
    /// </param>
    public static async Task<CounterChoice> ForAsync(
        Subject subject,
        bool allowSlow,
        Action<string> note,
        CancellationToken cancellation
    )
    {
        try
        {
            return await CounterFaults.WithinAsync(ChoiceLimit, "finding its runtime", ChooseAsync, cancellation);
        }
        catch (CountingException fault)
        {
            return new CounterChoice(null, fault.Message);
        }

        async Task<CounterChoice> ChooseAsync(CancellationToken deadline)
        {
            var program = SubjectProgram.CommandOf(subject)[0];
            if (SubjectProgram.PathOf(subject) is null)
            {
                return new(null, $"there is no program '{program}' on PATH or in {subject.WorkingDirectory}");
            }

            foreach (var counter in Counters)
            {
                // Callgrind fits any program, but on a .NET program it would spend minutes on counting the JIT.
                if (counter.IsSlow && DotNetProgram.WhyHidden(subject) is { } reason)
                {
                    return new(null, reason);
                }

                if (await counter.NameForAsync(subject, deadline) is { } name)
                {
                    return allowSlow || !counter.IsSlow
                        ? new(new WorkCounter(subject, counter, name, note), null)
                        : new(null, "callgrind is slow, and so is used only when --measure asks for work");
                }
            }

            return new(
                null,
                $"no counter fits '{program}': there are counters for .NET, Node, the JVM and, where valgrind is "
                    + "installed, native programs"
            );
        }
    }

    /// <summary>
    /// Starts the subject, counts the cases, and yields one result for each case, in order. Any number of launches may
    /// run at the same time. A failure becomes a result, and only cancellation throws.
    /// </summary>
    /// <param name="starting">A callback that runs before each case.</param>
    public async IAsyncEnumerable<CountedCase> LaunchAsync(
        IReadOnlyList<Case> cases,
        Action<Case> starting,
        [EnumeratorCancellation] CancellationToken cancellation
    )
    {
        var waiting = new Queue<Case>(cases);
        while (waiting.Count > 0)
        {
            // After a failure the subject's state is unknown, so the next case gets a new process.
            await using var launch = new CountingLaunch(cancellation);
            var sharedFailure = await launch.StartAsync(subject, counter, note);
            while (launch.IsUsable && waiting.TryDequeue(out var measured))
            {
                cancellation.ThrowIfCancellationRequested();
                starting(measured);
                var counted = await launch.CountAsync(measured);
                sharedFailure = launch.ShouldSkipRemainingCases ? counted : null;
                yield return counted;
            }

            while (sharedFailure is not null && waiting.TryDequeue(out var measured))
            {
                yield return sharedFailure with
                {
                    Case = measured.Name,
                };
            }
        }
    }
}
