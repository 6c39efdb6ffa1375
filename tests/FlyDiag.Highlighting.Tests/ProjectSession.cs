using System.Text.Json;

namespace FlyDiag.Highlighting.Tests;

/// <summary>An editor with several files of a project open, and the list that it has for each.</summary>
internal sealed class ProjectSession(ServerSession server, string folder) : IDisposable
{
    private const string Outside = "untitled:Outside";

    private readonly Dictionary<string, List<string>> lists = [];
    private int version = 1;

    /// <summary>The last message of each pass that has ended, in order.</summary>
    public List<JsonElement> Ends { get; } = [];

    public static async Task<ProjectSession> StartAsync(string pipeline, string project) =>
        new(await ServerSession.StartAsync(pipeline, project: project), Path.GetDirectoryName(project));

    public List<string> ListOf(string name) => lists[UriOf(name)];

    public Task OpenAsync(string name, string text) => server.OpenAsync(text, UriOf(name));

    public Task ChangeAsync(string name, string text) =>
        server.Rpc.NotifyWithParameterObjectAsync(
            "textDocument/didChange",
            new
            {
                textDocument = new { uri = UriOf(name), version = ++version },
                contentChanges = new[] { new { text } },
            }
        );

    public Task CloseAsync(string name) =>
        server.Rpc.NotifyWithParameterObjectAsync(
            "textDocument/didClose",
            new { textDocument = new { uri = UriOf(name) } }
        );

    /// <summary>
    /// Passes run in turn, so one for a file outside the project ends after all before it. A second one follows those
    /// that they have started.
    /// </summary>
    public async Task SettleAsync()
    {
        for (var round = 0; round < 2; round++)
        {
            await server.OpenAsync("", Outside);
            while (await server.PassAsync() is var (publications, end))
            {
                foreach (var publication in publications)
                {
                    lists[publication.GetProperty("uri").GetString()] = Describe(publication);
                }

                Assert.False(end.TryGetProperty("error", out _), $"{end}");
                if (end.GetProperty("uri").GetString() == Outside)
                {
                    break;
                }

                Ends.Add(end);
            }
        }
    }

    public void Dispose() => server.Dispose();

    private string UriOf(string name) => new Uri(Path.Combine(folder, name)).AbsoluteUri;

    private static List<string> Describe(JsonElement publication) =>
        [
            .. publication
                .GetProperty("diagnostics")
                .EnumerateArray()
                .Select(found =>
                    $"({Place(found, "start")})-({Place(found, "end")}) {found.GetProperty("code")} "
                    + $"{found.GetProperty("severity")} {found.GetProperty("message")}"
                )
                .Order(StringComparer.Ordinal),
        ];

    private static string Place(JsonElement diagnostic, string end)
    {
        var position = diagnostic.GetProperty("range").GetProperty(end);
        return $"{position.GetProperty("line")},{position.GetProperty("character")}";
    }
}
