using System.Diagnostics;
using FlyDiag.Measuring.Lsp;
using FlyDiag.Measuring.Requests;
using FlyDiag.Measuring.Sessions;
using FlyDiag.Results.Model;

namespace FlyDiag.Measuring.Scenarios;

/// <summary>
/// Sends the requests that go with one change, and times their replies. It repeats a request when an editor would: at
/// once if the server gave up on it, and after a refresh for semantic tokens.
/// </summary>
internal sealed class Requester(Session session, CaseProfile profile, IReadOnlyList<IRequest> requests, AskedText? text)
{
    private readonly List<PendingReply> replies = [.. requests.Select(request => new PendingReply(request))];
    private long? lastEvent;

    /// <summary>The timestamps at which the valid replies arrived, by the request's name.</summary>
    public Dictionary<string, long> Arrivals =>
        replies
            .Where(reply => reply.Arrived is not null)
            .ToDictionary(reply => reply.Request.Name, reply => reply.Arrived!.Value);

    private bool IsInFlight => replies.Exists(reply => reply.Id is not null);

    /// <summary>Returns the request messages to send with the change.</summary>
    public List<object> AfterChange() => replies.ConvertAll(Ask);

    /// <summary>Processes an event. Returns false if the event is not about these requests.</summary>
    public bool Take(ServerEvent? next)
    {
        lastEvent = next?.Arrived ?? lastEvent;
        switch (next)
        {
            case Replied reply when replies.Find(pending => pending.Id == reply.Id) is { } pending:
                AskAgainIf(pending.Take(reply, text!), pending);
                return true;
            case TokensRefreshRequested:
                session.Profile.RefreshesTokens = true;
                replies.ForEach(pending => AskAgainIf(pending.TakeRefresh(), pending));
                return true;
            default:
                return false;
        }
    }

    /// <summary>Waits for the outstanding replies and refreshes. Throws if a reply is wrong or missing.</summary>
    /// <param name="onOtherEvent">Called with every event that is not about these requests.</param>
    public async Task AwaitRepliesAsync(
        TimeSpan timeout,
        Action<ServerEvent> onOtherEvent,
        CancellationToken cancellation
    )
    {
        var waiting = Stopwatch.StartNew();

        // The silence at the end of the pass was already a wait for a refresh, so it counts towards the patience.
        var lastHeard = lastEvent is { } arrived ? -Stopwatch.GetElapsedTime(arrived) : TimeSpan.Zero;
        while (IsInFlight || replies.Exists(AwaitsRefresh))
        {
            var end = IsInFlight ? timeout : new[] { timeout, lastHeard + session.Subject.Times.Patience }.Min();
            var left = end - waiting.Elapsed;
            if (left <= TimeSpan.Zero || await session.NextEventAsync(left, cancellation) is not { } next)
            {
                break;
            }

            if (Take(next))
            {
                lastHeard = waiting.Elapsed;
            }
            else
            {
                onOtherEvent(next);
            }
        }

        if (replies.Exists(reply => reply.Request.CanBeRefreshed && !reply.WasRefreshed))
        {
            session.Profile.RefreshesTokens = false;
        }

        CheckReplies(timeout);
    }

    /// <summary>
    /// Returns whether to wait for a refresh. Tokens that look valid may belong to the previous text, so a refresh is
    /// waited for unless the previous change brought none.
    /// </summary>
    private bool AwaitsRefresh(PendingReply reply)
    {
        if (!reply.Request.CanBeRefreshed)
        {
            return false;
        }

        if (reply.Fault is not null)
        {
            return !(reply.IsAlwaysEmpty && profile.EmptyRequests.Contains(reply.Request.Name));
        }

        return !reply.WasRefreshed && (session.Profile.RefreshesTokens ?? !session.Subject.Guarantees.EndsEveryPass);
    }

    /// <summary>Fails the case for a wrong or missing reply, and flags it for replies that are always empty.</summary>
    private void CheckReplies(TimeSpan timeout)
    {
        if (replies.Find(reply => reply is { Fault: not null, IsAlwaysEmpty: false }) is { } bad)
        {
            throw new SubjectFailedException(CaseStatus.Wrong, $"asked for {bad.Request.Name}, it {bad.Fault}");
        }

        if (replies.Find(reply => reply.Id is not null) is { } unanswered)
        {
            var limit = FormattableString.Invariant($"{timeout.TotalSeconds} s");
            throw new SubjectFailedException(
                CaseStatus.Timeout,
                $"did not answer the request for {unanswered.Request.Name} within {limit}"
            );
        }

        var empty = replies.Where(reply => reply.IsAlwaysEmpty).Select(reply => reply.Request.Name).ToList();
        if (!profile.EmptyRequests.IsSupersetOf(empty))
        {
            profile.EmptyRequests.UnionWith(empty);
            var names = string.Join(" and ", profile.EmptyRequests);
            profile.Flags.RemoveAll(flag => flag.Kind == Flag.EmptyReplies);
            profile.Flags.Add(
                new Flag(Flag.EmptyReplies, $"its replies for {names} were empty, and an empty reply has no time")
            );
        }
    }

    private void AskAgainIf(bool isDue, PendingReply pending)
    {
        if (isDue)
        {
            _ = session.Transport.SendAsync(Ask(pending));
        }
    }

    private object Ask(PendingReply pending)
    {
        var (method, parameters) = pending.Request.Ask(text!, session.Client.Traits.Capabilities);
        pending.Id = session.Client.NextId();
        return Messages.Request(pending.Id.Value, method, parameters);
    }
}
