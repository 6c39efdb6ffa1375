using System.Collections.Concurrent;
using System.Text.Json;
using System.Text.Json.Nodes;
using FlyDiag.Highlighting;

namespace FlyDiag.Server;

/// <summary>
/// Keeps the client's documents, and runs a pass for each new version on the one highlighting thread.
/// </summary>
internal sealed class OpenDocuments : IDisposable
{
    private readonly Lock turn = new();
    private readonly Dictionary<string, Pass> latest = [];
    private readonly BlockingCollection<Action> work = [];
    private readonly Highlighter highlighter;
    private readonly MessageWriter client;

    public OpenDocuments(Highlighter highlighter, MessageWriter client)
    {
        (this.highlighter, this.client) = (highlighter, client);
        _ = CompilerThread.RunAsync(() =>
        {
            foreach (var job in work.GetConsumingEnumerable())
            {
                job();
            }
        });
    }

    public void Open(JsonNode? parameters)
    {
        var item = parameters.Required("textDocument");
        var version = (int)item.Required("version");
        var document = DocumentVersion.Open(UriOf(parameters), version, (string)item.Required("text")!);
        lock (turn)
        {
            var pass = Supersede(document);
            work.Add(() => UpdateOthersAfter(document, () => pass.Run(highlighter)));
        }
    }

    public void Change(JsonNode? parameters)
    {
        var before = Find(parameters)?.Document ?? throw new JsonException($"{UriOf(parameters)} is not open");
        var after = parameters
            .Required("contentChanges")
            .AsArray()
            .Aggregate(before, (document, change) => document.Apply(change));
        var version = (int)parameters.Required("textDocument").Required("version");
        lock (turn)
        {
            // An edit can change what any other file of the project means.
            var others = OthersInProject(after).ConvertAll(pass => pass.Document);

            // Their passes are put behind this one, perhaps before they have read their own latest edit.
            others.ForEach(other => work.Add(() => highlighter.Accept(other.Path, other.Text)));
            Start(after with { Version = version });
            others.ForEach(Start);
        }
    }

    public void Close(JsonNode? parameters)
    {
        lock (turn)
        {
            if (latest.Remove(UriOf(parameters), out var pass))
            {
                pass.Dispose();
                var document = pass.Document;
                work.Add(() => UpdateOthersAfter(document, () => highlighter.Close(document.Path)));
                client.Notify(
                    DiagnosticPublisher.Method,
                    new JsonObject { ["uri"] = document.Uri, ["diagnostics"] = new JsonArray() }
                );
            }
        }
    }

    /// <summary>Behind the pass, so that the underlines never wait for the colours.</summary>
    public void AnswerTokens(JsonNode id, JsonNode? parameters)
    {
        lock (turn)
        {
            var pass = Find(parameters) ?? throw new JsonException($"{UriOf(parameters)} is not open");
            work.Add(() => pass.AnswerTokens(id, highlighter));
        }
    }

    public Pass? Find(JsonNode? parameters)
    {
        lock (turn)
        {
            return latest.GetValueOrDefault(UriOf(parameters));
        }
    }

    public void Dispose()
    {
        lock (turn)
        {
            foreach (var pass in latest.Values)
            {
                pass.Dispose();
            }

            latest.Clear();
            work.CompleteAdding();
        }
    }

    private static string UriOf(JsonNode? parameters) => (string)parameters.Required("textDocument").Required("uri")!;

    /// <summary>
    /// Opening or closing a file changes the project only if the editor's text is not the saved one. Passes that are
    /// still waiting will see that by themselves.
    /// </summary>
    private void UpdateOthersAfter(DocumentVersion document, Action openOrClose)
    {
        var before = highlighter.TextInProject(document.Path);
        openOrClose();
        if (before is not null && highlighter.TextInProject(document.Path)?.ContentEquals(before) == true)
        {
            return;
        }

        lock (turn)
        {
            OthersInProject(document).FindAll(pass => pass.HasBegun).ForEach(pass => Start(pass.Document));
        }
    }

    private List<Pass> OthersInProject(DocumentVersion document) =>
        highlighter.IsInProject(document.Path)
            ?
            [
                .. latest.Values.Where(pass =>
                    pass.Document.Uri != document.Uri && highlighter.IsInProject(pass.Document.Path)
                ),
            ]
            : [];

    private void Start(DocumentVersion document)
    {
        var pass = Supersede(document);
        work.Add(() => pass.Run(highlighter));
    }

    /// <summary>Cancels the document's last pass, and gives the next one, which has yet to be queued.</summary>
    private Pass Supersede(DocumentVersion document)
    {
        latest.GetValueOrDefault(document.Uri)?.Dispose();
        return latest[document.Uri] = new Pass(document, client);
    }
}
