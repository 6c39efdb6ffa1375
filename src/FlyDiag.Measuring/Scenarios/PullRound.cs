using FlyDiag.Measuring.Lsp;

namespace FlyDiag.Measuring.Scenarios;

/// <summary>One request to each of a server's diagnostic sources, and the list that the replies add up to.</summary>
internal sealed class PullRound
{
    private readonly HashSet<int> awaited = [];
    private readonly List<Diagnostic> diagnostics = [];

    public PullRound(LspClient client, DocumentUri document)
    {
        // A server may answer pulls without listing any source.
        foreach (var identifier in client.Traits.PullSources.Values.Distinct().DefaultIfEmpty())
        {
            var id = client.NextId();
            awaited.Add(id);
            Requests.Add(Messages.Pull(id, document, identifier));
        }
    }

    public List<object> Requests { get; } = [];

    public bool IsAnswered => awaited.Count == 0;

    /// <summary>The last error in a reply; a server that is busy or loading cancels requests this way.</summary>
    public string? Refusal { get; private set; }

    /// <summary>False for a reply to some earlier round.</summary>
    public bool Take(Replied reply, Observation observation)
    {
        if (!awaited.Remove(reply.Id))
        {
            return false;
        }

        if (reply.Error.IsPresent())
        {
            Refusal = $"its reply to {ServerTraits.PullMethod} was the error \"{reply.Error.At("message").Text()}\"";
        }
        else
        {
            diagnostics.AddRange(Diagnostic.ListFrom(reply.Result.At("items")));
            observation.Show(reply.Arrived, [.. diagnostics]);
        }

        return true;
    }
}
