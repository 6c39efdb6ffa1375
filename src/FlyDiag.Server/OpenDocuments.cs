using System.Collections.Concurrent;
using System.Text.Json;
using System.Text.Json.Nodes;
using FlyDiag.Highlighting;

namespace FlyDiag.Server;

/// <summary>
/// Tracks the client's open documents, and runs a pass for each new version. All passes run on one highlighting thread.
/// </summary>
internal sealed class OpenDocuments : IDisposable
{
    private readonly Lock sync = new();
    private readonly Dictionary<string, Pass> latestPassByUri = [];
    private readonly BlockingCollection<Action> jobs = [];
    private readonly Highlighter highlighter;
    private readonly MessageWriter client;

    public OpenDocuments(Highlighter highlighter, MessageWriter client)
    {
        (this.highlighter, this.client) = (highlighter, client);
        _ = CompilerThread.RunAsync(() =>
        {
            foreach (var job in jobs.GetConsumingEnumerable())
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
        lock (sync)
        {
            var pass = Supersede(document);
            jobs.Add(() => UpdateOthersAfter(document, () => pass.Run(highlighter)));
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
        lock (sync)
        {
            // An edit can change the meaning of any other file of the project, so those that are open get a new pass
            // too.
            var others = OthersInProject(after).ConvertAll(pass => pass.Document);

            // The other files' new passes are queued behind this file's, and their old passes may be cancelled before
            // they have read their latest edit. The highlighter is therefore given their texts first.
            others.ForEach(otherDocument => jobs.Add(() => highlighter.Accept(otherDocument.Path, otherDocument.Text)));
            Start(after with { Version = version });
            others.ForEach(Start);
        }
    }

    public void Close(JsonNode? parameters)
    {
        lock (sync)
        {
            if (latestPassByUri.Remove(UriOf(parameters), out var pass))
            {
                pass.Dispose();
                var document = pass.Document;
                jobs.Add(() => UpdateOthersAfter(document, () => highlighter.Close(document.Path)));
                client.Notify(
                    DiagnosticPublisher.Method,
                    new JsonObject { ["uri"] = document.Uri, ["diagnostics"] = new JsonArray() }
                );
            }
        }
    }

    /// <summary>
    /// Queues a request for semantic tokens behind the document's pass, so that diagnostics never wait for tokens.
    /// </summary>
    public void AnswerTokens(JsonNode id, JsonNode? parameters)
    {
        lock (sync)
        {
            var pass = Find(parameters) ?? throw new JsonException($"{UriOf(parameters)} is not open");
            jobs.Add(() => pass.AnswerTokens(id, highlighter));
        }
    }

    /// <summary>Returns the latest pass of the document that a message names, or null if it is not open.</summary>
    public Pass? Find(JsonNode? parameters)
    {
        lock (sync)
        {
            return latestPassByUri.GetValueOrDefault(UriOf(parameters));
        }
    }

    public void Dispose()
    {
        lock (sync)
        {
            foreach (var pass in latestPassByUri.Values)
            {
                pass.Dispose();
            }

            latestPassByUri.Clear();
            jobs.CompleteAdding();
        }
    }

    private static string UriOf(JsonNode? parameters) => (string)parameters.Required("textDocument").Required("uri")!;

    /// <summary>
    /// Opens or closes a file, and restarts the passes of the project's other open files if that has changed the
    /// project. It changes the project only if the editor's text differs from the saved text. A pass that has not begun
    /// needs no restart, because it will see the change when it runs.
    /// </summary>
    private void UpdateOthersAfter(DocumentVersion document, Action openOrClose)
    {
        var before = highlighter.TextInProject(document.Path);
        openOrClose();
        if (before is not null && highlighter.TextInProject(document.Path)?.ContentEquals(before) == true)
        {
            return;
        }

        lock (sync)
        {
            OthersInProject(document).FindAll(pass => pass.HasBegun).ForEach(pass => Start(pass.Document));
        }
    }

    private List<Pass> OthersInProject(DocumentVersion document)
    {
        if (!highlighter.IsInProject(document.Path))
        {
            return [];
        }

        return
        [
            .. latestPassByUri.Values.Where(pass =>
                pass.Document.Uri != document.Uri && highlighter.IsInProject(pass.Document.Path)
            ),
        ];
    }

    private void Start(DocumentVersion document)
    {
        var pass = Supersede(document);
        jobs.Add(() => pass.Run(highlighter));
    }

    /// <summary>Cancels the document's last pass and returns a new one, which the caller must queue.</summary>
    private Pass Supersede(DocumentVersion document)
    {
        latestPassByUri.GetValueOrDefault(document.Uri)?.Dispose();
        return latestPassByUri[document.Uri] = new Pass(document, client);
    }
}
