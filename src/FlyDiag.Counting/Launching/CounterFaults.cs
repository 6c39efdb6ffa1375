namespace FlyDiag.Counting.Launching;

/// <summary>
/// Turns any failure of a counter into a <see cref="CountingException"/>. Such a failure must not end the command,
/// since the subject can still be timed.
/// </summary>
internal static class CounterFaults
{
    /// <summary>Runs one step of a counter within a time limit.</summary>
    /// <param name="doing">What the step does, as a phrase for messages, such as "reading its counts".</param>
    /// <exception cref="CountingException">The step failed, or took too long.</exception>
    public static async Task<T> WithinAsync<T>(
        TimeSpan limit,
        string doing,
        Func<CancellationToken, Task<T>> step,
        CancellationToken cancellation
    )
    {
        try
        {
            return await Task.Run(() => step(cancellation), cancellation).WaitAsync(limit, cancellation);
        }
        catch (TimeoutException)
        {
            throw new CountingException(FormattableString.Invariant($"{doing} took over {limit.TotalSeconds} s"));
        }
        catch (Exception cause) when (cause is not CountingException)
        {
            cancellation.ThrowIfCancellationRequested();
            throw new CountingException($"{doing} failed: {cause.Message}", cause);
        }
    }
}
