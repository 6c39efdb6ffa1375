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
        Start(DocumentVersion.Open(UriOf(parameters), (int)item.Required("version"), (string)item.Required("text")!));
    }

    public void Change(JsonNode? parameters)
    {
        var before = Find(parameters)?.Document ?? throw new JsonException($"{UriOf(parameters)} is not open");
        var after = parameters
            .Required("contentChanges")
            .AsArray()
            .Aggregate(before, (document, change) => document.Apply(change));
        // An edit can change what any other file of the project means.
        var others = latest
            .Values.Select(pass => pass.Document)
            .Where(other =>
                other.Uri != after.Uri && highlighter.IsInProject(after.Path) && highlighter.IsInProject(other.Path)
            )
            .ToList();

        // Their passes are put behind this one, perhaps before they have read their own latest edit.
        others.ForEach(other => work.Add(() => highlighter.Accept(other.Path, other.Text)));
        Start(after with { Version = (int)parameters.Required("textDocument").Required("version") });
        others.ForEach(Start);
    }

    public void Close(JsonNode? parameters)
    {
        if (latest.Remove(UriOf(parameters), out var pass))
        {
            pass.Dispose();
            var path = pass.Document.Path;
            work.Add(() => highlighter.Close(path));
            client.Notify(
                DiagnosticPublisher.Method,
                new JsonObject { ["uri"] = pass.Document.Uri, ["diagnostics"] = new JsonArray() }
            );
        }
    }

    public Pass? Find(JsonNode? parameters) => latest.GetValueOrDefault(UriOf(parameters));

    public void Dispose()
    {
        foreach (var pass in latest.Values)
        {
            pass.Dispose();
        }

        work.CompleteAdding();
    }

    private static string UriOf(JsonNode? parameters) => (string)parameters.Required("textDocument").Required("uri")!;

    private void Start(DocumentVersion document)
    {
        latest.GetValueOrDefault(document.Uri)?.Dispose();
        var pass = latest[document.Uri] = new Pass(document, client);
        work.Add(() => pass.Run(highlighter));
    }
}
