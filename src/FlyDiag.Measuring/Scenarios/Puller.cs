using System.Text.Json;
using FlyDiag.Measuring.Lsp;
using FlyDiag.Measuring.Sessions;

namespace FlyDiag.Measuring.Scenarios;

/// <summary>Asks a document's sources for their diagnostics during one sample, and adds up the replies.</summary>
internal sealed class Puller(Session session, EditorDocument document)
{
    private const int ServerCancelled = -32802;

    /// <summary>An error that may be passing, such as an internal one, is final when it has come this often.</summary>
    private const int MostDoubtfulErrors = 3;

    /// <summary>Cancelled by the client or the server, content modified, and not yet initialized.</summary>
    private static readonly int[] TryAgainCodes = [-32800, -32801, ServerCancelled, -32002];

    /// <summary>Invalid request, unknown method and invalid parameters.</summary>
    private static readonly int[] FinalCodes = [-32600, -32601, -32602];

    private readonly Dictionary<int, string?> awaited = [];
    private readonly Dictionary<string, IReadOnlyList<Diagnostic>> answers = [];
    private int doubtfulErrors;

    /// <summary>As an editor does, unless the configuration chooses.</summary>
    public bool IsUsed => session.Subject.Diagnostics != DiagnosticsMode.Push && Sources().Count > 0;

    public bool IsWaiting => awaited.Count > 0;

    /// <summary>A source of the last round put the request off, so the round says nothing of it.</summary>
    public bool WasPutOff { get; private set; }

    /// <summary>The last round met an error that is worth a longer wait.</summary>
    public bool WasDoubtful { get; private set; }

    public IReadOnlyList<Diagnostic> List => [.. answers.Values.SelectMany(list => list)];

    /// <summary>What a source said that has refused this language for good.</summary>
    public string? Refusal =>
        session.Refusals.FirstOrDefault(refusal => refusal.Key.Language == document.Language).Value;

    /// <summary>A request to each source, after cancelling those that are still open.</summary>
    public List<object> BeginRound()
    {
        List<object> messages = [.. awaited.Keys.Select(Messages.Cancel)];
        awaited.Clear();
        (WasPutOff, WasDoubtful) = (false, false);
        foreach (var source in IsUsed ? Sources() : [])
        {
            var id = session.Client.NextId();
            awaited[id] = source;
            messages.Add(Messages.Pull(id, document.Uri, source));
        }

        return messages;
    }

    /// <summary>The answers so far are of an older text.</summary>
    public void Forget() => answers.Clear();

    /// <summary>False for a reply to some earlier round.</summary>
    public bool Take(Replied reply)
    {
        if (!awaited.Remove(reply.Id, out var source))
        {
            return false;
        }

        if (!reply.Error.IsPresent())
        {
            answers[source ?? ""] = Diagnostic.ListFrom(reply.Result.At("items"));
        }
        else if (IsFinal(reply.Error))
        {
            var refusal =
                $"its reply to {ServerTraits.PullMethod} was the error \"{reply.Error.At("message").Text()}\"";
            session.Refusals[(document.Language, source)] = refusal;
            session.Profile.Warn(refusal);
        }
        else
        {
            WasPutOff = true;
        }

        return true;
    }

    private bool IsFinal(JsonElement error)
    {
        var code = error.At("code").Integer() ?? 0;
        if (TryAgainCodes.Contains(code))
        {
            return code == ServerCancelled && error.At("data", "retriggerRequest").ValueKind == JsonValueKind.False;
        }

        WasDoubtful = true;
        return FinalCodes.Contains(code) || ++doubtfulErrors >= MostDoubtfulErrors;
    }

    private List<string?> Sources()
    {
        var traits = session.Client.Traits;
        var sources = traits
            .PullSources.Values.Where(source => source.IsFor(document.Language, document.Path))
            .Select(source => source.Identifier)
            .Distinct();

        // A server may answer pulls without listing any source.
        sources =
            session.Subject.Diagnostics == DiagnosticsMode.Pull ? sources.DefaultIfEmpty()
            : traits.SignalsPassEnd ? []
            : sources;
        return [.. sources.Where(source => !session.Refusals.ContainsKey((document.Language, source)))];
    }
}
