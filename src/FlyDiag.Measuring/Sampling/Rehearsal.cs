using System.Text;
using FlyDiag.Lsp;
using FlyDiag.Measuring.Scenarios;
using FlyDiag.Measuring.Sessions;

namespace FlyDiag.Measuring.Sampling;

/// <summary>
/// Runs one start-up against a shell that prints canned replies. The harness's own code is JIT-compiled on first use,
/// which would otherwise add a tenth of a second to the start-up of whichever subject comes first.
/// </summary>
internal static class Rehearsal
{
    private const string Script = "printf %s \"$0\"; sleep 0.15; printf %s \"$1\"; sleep 5";

    private static readonly Lazy<Task> Played = new(PlayAsync);

    public static Task OnceAsync(CancellationToken cancellation) =>
        OperatingSystem.IsWindows() ? Task.CompletedTask : Played.Value.WaitAsync(cancellation);

    private static async Task PlayAsync()
    {
        var document = new Document("text", "rehearsal.txt", "", EditLine: 1, Document.MarkerPlaceholder);
        var folder = Path.GetTempPath();
        var replies =
            Frame("""{"id":1,"result":{"capabilities":{"diagnosticProvider":{}}}}""")
            + Frame("""{"id":"a","method":"workspace/configuration","params":{"items":[{}]}}""");
        var answer = Frame("""{"id":2,"result":{"items":[{"range":{"start":{"line":0}},"message":""}]}}""");
        var subject = new Subject
        {
            Name = "rehearsal",
            Language = document.Language,
            Command = ["/bin/sh", "-c", Script, replies, answer],
            WorkingDirectory = folder,
            Workspace = folder,
            Times = new SubjectTimes { StartupTimeout = TimeSpan.FromSeconds(1) },
        };
        try
        {
            await using var session = new Session(subject, new SubjectProfile(), tracePath: null);
            await session.InitializeAsync(default);
            await CaseDriver.StartUpAsync(session, document, default);
        }
        catch (SubjectFailedException)
        {
            // On a busy machine the canned reply can arrive before its request. The harness's code has still been run,
            // which is all that matters here.
        }
    }

    private static string Frame(string json)
    {
        using var bytes = new MemoryStream();
        MessageFrame.Write(bytes, Encoding.UTF8.GetBytes(json));
        return Encoding.UTF8.GetString(bytes.ToArray());
    }
}
