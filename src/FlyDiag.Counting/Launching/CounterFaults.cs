namespace FlyDiag.Counting.Launching;

/// <summary>Turns whatever goes wrong in a counter into a reason, since the subject can still be timed.</summary>
internal static class CounterFaults
{
    /// <param name="doing">What the step does, such as "reading its counts".</param>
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
