using FlyDiag.Measuring.Lsp;
using FlyDiag.Results.Model;

namespace FlyDiag.Measuring.Scenarios;

/// <summary>Sends one change to a document and follows the subject until it has finished with it.</summary>
internal sealed class Observer(Session session, DocumentUri document, QuietWindow quiet)
{
    /// <summary>
    /// Before an incomplete pull is repeated: short beside any real analysis, long enough not to keep the server from
    /// it.
    /// </summary>
    private static readonly TimeSpan PullAgainAfter = TimeSpan.FromMilliseconds(10);

    public async Task<Observation> ObserveAsync(Change change, TimeSpan timeout, CancellationToken cancellation)
    {
        var pull = session.Pulls ? new PullRound(session.Client, document) : null;
        var started = await SendAsync([.. change.Messages, .. pull?.Requests ?? []], timeout, cancellation);
        var observation = new Observation(started, change.Version, change.Expectation);
        if (pull is not null || !await FollowPushesAsync(observation, timeout, cancellation))
        {
            await FollowPullsAsync(observation, pull, timeout, cancellation);
        }

        return observation;
    }

    /// <summary>
    /// Gives a finished sample what was published after its quiet window. Call it before the next change.
    /// </summary>
    public void TakeLatePublications(Observation observation)
    {
        while (session.Client.Events.TryRead(out var next))
        {
            if (!session.HasEndSignal && next is Published publication && document.IsSpelledBy(publication.Uri))
            {
                observation.Show(publication);
            }
        }
    }

    public async Task<long> SendAsync(object[] messages, TimeSpan timeout, CancellationToken cancellation)
    {
        try
        {
            return await session.Transport.SendAsync(messages).WaitAsync(timeout, cancellation);
        }
        catch (TimeoutException)
        {
            throw new SubjectFailedException(
                CaseStatus.Timeout,
                FormattableString.Invariant($"did not read its input for {timeout.TotalSeconds} s")
            );
        }
    }

    /// <summary>False if the server has meanwhile registered pull diagnostics, and will push none.</summary>
    private async Task<bool> FollowPushesAsync(
        Observation observation,
        TimeSpan timeout,
        CancellationToken cancellation
    )
    {
        while (!session.Pulls)
        {
            var isSettling = observation.Fault is null && !session.HasEndSignal && observation.LastChange <= timeout;
            var until = isSettling ? observation.LastChange + quiet.For(observation) : timeout;
            var next = await session.NextEventAsync(until - observation.Elapsed, cancellation);
            if (next is null || System.Diagnostics.Stopwatch.GetElapsedTime(observation.Started, next.Arrived) > until)
            {
                if (!isSettling)
                {
                    throw observation.GiveUp(timeout);
                }

                if (next is null || !Changes(next, observation))
                {
                    return true;
                }
            }
            else if (next is PassEnded end && end.Version == observation.Version && document.IsSpelledBy(end.Uri))
            {
                observation.End(end.Arrived, end.Attribution);
                return (end.Error ?? observation.Fault) is not { } fault
                    ? true
                    : throw new SubjectFailedException(
                        end.Error is null ? CaseStatus.Wrong : CaseStatus.Crashed,
                        fault
                    );
            }
            else
            {
                Changes(next, observation);
            }
        }

        return false;
    }

    private bool Changes(ServerEvent next, Observation observation)
    {
        var before = observation.List;
        if (next is Published publication && document.IsSpelledBy(publication.Uri))
        {
            observation.Show(publication);
        }

        return !ReferenceEquals(before, observation.List);
    }

    private async Task FollowPullsAsync(
        Observation observation,
        PullRound? round,
        TimeSpan timeout,
        CancellationToken cancellation
    )
    {
        string? advice = null;
        while (observation.Elapsed < timeout)
        {
            if (round is null)
            {
                round = new PullRound(session.Client, document);
                await SendAsync([.. round.Requests], timeout, cancellation);
            }

            switch (
                await session.NextEventAsync(
                    round.IsAnswered ? PullAgainAfter : timeout - observation.Elapsed,
                    cancellation
                )
            )
            {
                case Replied reply
                    when round.Take(reply, observation)
                        && round.IsAnswered
                        && round.Refusal is null
                        && observation.Fault is null:
                    observation.End(reply.Arrived);
                    return;
                case Published pushed when pushed.Diagnostics.Any(observation.Expectation.NamesMarker):
                    advice = "it pushed the error instead, so try diagnostics = \"push\"";
                    break;
                case null or PullInvited when round.IsAnswered:
                    advice ??= round.Refusal;
                    round = null;
                    break;
            }
        }

        throw observation.GiveUp(timeout, advice);
    }
}
