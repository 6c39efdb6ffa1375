using FlyDiag.Measuring.Lsp;
using FlyDiag.Measuring.Requests;

namespace FlyDiag.Measuring.Scenarios;

/// <summary>Follows the replies to one request after one change, and decides which of them stops its clock.</summary>
internal sealed class PendingReply(IRequest request)
{
    /// <summary>
    /// The number of refreshes that are followed once there is a valid reply. Without a limit, a sample would never end
    /// if the server asked for a refresh with every reply.
    /// </summary>
    private const int MostRefreshes = 3;

    private bool hasChanged;
    private bool hadError;
    private bool isOutdated;
    private int refreshes;

    public IRequest Request => request;

    /// <summary>The id of the request that is in flight, or null if none is.</summary>
    public int? Id { get; set; }

    /// <summary>
    /// The timestamp of the reply that stops the clock, or null if there is no reply yet or the last one was bad.
    /// </summary>
    public long? Arrived { get; private set; }

    /// <summary>What was wrong with the last reply, or null if nothing was.</summary>
    public string? Fault { get; private set; }

    public bool WasRefreshed => refreshes > 0;

    /// <summary>
    /// Whether the server has sent only empty replies in this launch, so that the feature may be switched off.
    /// </summary>
    public bool IsAlwaysEmpty => Fault is not null && !hadError && !request.HadContent;

    /// <summary>Processes a reply, and returns whether an editor would send the request again.</summary>
    public bool Take(Replied reply, AskedText text)
    {
        var asksAgain = isOutdated || reply.AsksForRetry || reply.WasOutdated;
        (Id, isOutdated, hadError) = (null, false, reply.Error.IsPresent());
        Fault = hadError
            ? $"replied with the error \"{reply.Error.At("message").Text()}\""
            : request.Take(reply.Result, text);
        if (Fault is not null)
        {
            Arrived = null;
            return asksAgain;
        }

        // Only a reply that differs from the last one is known to be for this text. Once there is such a reply, a
        // refresh that brings nothing new does not lengthen the time.
        if (request.HasChanged || !hasChanged || Arrived is null)
        {
            Arrived = reply.Arrived;
        }

        hasChanged |= request.HasChanged;
        return asksAgain;
    }

    /// <summary>
    /// Processes a refresh, and returns whether to send the request again at once. A request that is in flight is sent
    /// again only after its reply.
    /// </summary>
    public bool TakeRefresh()
    {
        if (!request.CanBeRefreshed || (++refreshes > MostRefreshes && Arrived is not null))
        {
            return false;
        }

        isOutdated = Id is not null;
        return Id is null;
    }
}
