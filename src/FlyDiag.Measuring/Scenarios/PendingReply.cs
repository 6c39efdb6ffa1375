using FlyDiag.Measuring.Lsp;
using FlyDiag.Measuring.Requests;

namespace FlyDiag.Measuring.Scenarios;

/// <summary>Follows the replies to one request after one change, and decides which of them stops its clock.</summary>
internal sealed class PendingReply(IRequest request)
{
    /// <summary>A server that asks for a refresh with every good reply would otherwise never finish.</summary>
    private const int MostRefreshes = 3;

    private bool hasChanged;
    private bool hadError;
    private bool isOutdated;
    private int refreshes;

    public IRequest Request => request;

    /// <summary>It is the id of the request that is in flight, or null.</summary>
    public int? Id { get; set; }

    /// <summary>It is when the reply that stops the clock arrived, or null if the last one was bad.</summary>
    public long? Arrived { get; private set; }

    /// <summary>Says what was wrong with the last reply, or is null.</summary>
    public string? Fault { get; private set; }

    public bool WasRefreshed => refreshes > 0;

    /// <summary>
    /// The server has sent nothing but empty replies in this launch, so the feature may be switched off.
    /// </summary>
    public bool IsAlwaysEmpty => Fault is not null && !hadError && !request.HadContent;

    /// <summary>Takes a reply, and says whether an editor would now ask again.</summary>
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
    /// Takes a refresh, and says whether to ask again now. A request in flight is sent again after its reply.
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
