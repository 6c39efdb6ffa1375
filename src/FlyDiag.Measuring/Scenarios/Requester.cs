using System.Text.Json;
using FlyDiag.Measuring.Lsp;
using FlyDiag.Measuring.Requests;
using FlyDiag.Measuring.Sessions;
using FlyDiag.Results.Model;

namespace FlyDiag.Measuring.Scenarios;

/// <summary>
/// Sends the requests that go with one change, and times their replies. After a bad reply it asks again when an editor
/// would: at once if the server gave up on it, and else on a refresh.
/// </summary>
internal sealed class Requester(Session session, CaseProfile profile, IReadOnlyList<IRequest> requests, AskedText? text)
{
    private const string EmptyReplies = "empty_replies";

    private readonly Dictionary<int, IRequest> inFlight = [];
    private readonly Dictionary<IRequest, string> faults = [];

    /// <summary>When each good reply arrived, by the request's name.</summary>
    public Dictionary<string, long> Arrivals { get; } = [];

    private JsonElement Capabilities => session.Client.Traits.Capabilities;

    private bool LacksOnlyEmpty => inFlight.Count == 0 && faults.Keys.All(request => request.IsSwitchedOff);

    public List<object> AfterChange() => [.. requests.Select(Ask)];

    /// <summary>False for an event that is not about these requests.</summary>
    public bool Take(ServerEvent? next)
    {
        switch (next)
        {
            case Replied reply when inFlight.Remove(reply.Id, out var request):
                Take(request, reply);
                return true;
            case TokensInvited:
                foreach (var failed in faults.Keys.Except(inFlight.Values).ToList())
                {
                    _ = session.Transport.SendAsync(Ask(failed));
                }

                return true;
            default:
                return false;
        }
    }

    /// <param name="other">Given every event that is not about these requests.</param>
    public async Task AwaitRepliesAsync(TimeSpan timeout, Action<ServerEvent> other, CancellationToken cancellation)
    {
        var waiting = System.Diagnostics.Stopwatch.StartNew();
        while (Arrivals.Count < requests.Count && !(LacksOnlyEmpty && profile.Flags.Exists(IsOfEmptyReplies)))
        {
            var left = timeout - waiting.Elapsed;
            var patience = inFlight.Count > 0 ? left : new[] { left, session.Subject.Times.Patience }.Min();
            var next = left > TimeSpan.Zero ? await session.NextEventAsync(patience, cancellation) : null;
            if (next is null)
            {
                var detail = $"every reply for {faults.Keys.FirstOrDefault()?.Name} was empty, so that has no time";
                profile.Flags.Add(LacksOnlyEmpty ? new Flag(EmptyReplies, detail) : throw Failure(timeout));
                return;
            }

            if (!Take(next))
            {
                other(next);
            }
        }
    }

    private static bool IsOfEmptyReplies(Flag flag) => flag.Kind == EmptyReplies;

    private object Ask(IRequest request)
    {
        var (id, (method, parameters)) = (session.Client.NextId(), request.Ask(text!, Capabilities));
        inFlight[id] = request;
        return Messages.Request(id, method, parameters);
    }

    private void Take(IRequest request, Replied reply)
    {
        var fault = reply.Error.IsPresent()
            ? $"replied with the error \"{reply.Error.At("message").Text()}\""
            : request.Take(reply.Result, text!);
        if (fault is null)
        {
            faults.Remove(request);
            Arrivals[request.Name] = reply.Arrived;
            return;
        }

        faults[request] = fault;
        if (reply.AsksForRetry || reply.WasOutdated)
        {
            _ = session.Transport.SendAsync(Ask(request));
        }
    }

    private SubjectFailedException Failure(TimeSpan timeout) =>
        faults.FirstOrDefault() is ({ } request, var fault)
            ? new(CaseStatus.Wrong, $"asked for {request.Name}, it {fault}")
            : new(
                CaseStatus.Timeout,
                FormattableString.Invariant(
                    $"did not answer the request for {inFlight.Values.First().Name} within {timeout.TotalSeconds} s"
                )
            );
}
