using System.Text.Json.Nodes;
using FlyDiag.Highlighting;
using FlyDiag.Input;

namespace FlyDiag.Server;

/// <summary>The pass over one version of a document. Disposing of the pass cancels it.</summary>
internal sealed class Pass(DocumentVersion document, MessageWriter client) : IDisposable
{
    private const int ErrorMessage = 1;

    private readonly CancellationTokenSource cancellation = new();

    public DocumentVersion Document => document;

    public DiagnosticPublisher Publisher { get; } = new(document, client);

    public bool HasBegun { get; private set; }

    public void Run(Highlighter highlighter)
    {
        HasBegun = true;
        try
        {
            cancellation.Token.ThrowIfCancellationRequested();
            Publisher.End(
                PassEndedNotification.Completed(
                    document,
                    highlighter.Run(document.Path, document.Text, document.Caret, Publisher, cancellation.Token)
                )
            );
        }
        catch (Exception) when (cancellation.IsCancellationRequested)
        {
            // The pass was cancelled, so it reports nothing. If a newer version replaced it, that has its own pass.
        }
        catch (Exception failure)
        {
            var reason = failure is InputException ? failure.Message : $"{document.Path}: the pass failed: {failure}";
            client.Notify("window/showMessage", new JsonObject { ["type"] = ErrorMessage, ["message"] = reason });
            Publisher.End(PassEndedNotification.Failed(document, reason));
        }
    }

    public void AnswerTokens(JsonNode id, Highlighter highlighter)
    {
        try
        {
            cancellation.Token.ThrowIfCancellationRequested();
            var spans = highlighter.Classify(document.Path, document.Text, cancellation.Token);
            client.Reply(id, SemanticTokens.Of(spans, document.MapPositions()));
        }
        catch (Exception) when (cancellation.IsCancellationRequested)
        {
            client.Fail(id, ErrorCode.ContentModified, "the document has changed since");
        }
        catch (Exception failure)
        {
            client.Fail(id, ErrorCode.RequestFailed, failure.Message);
        }
    }

    public void Dispose()
    {
        Publisher.Dispose();

        // The token source is not disposed, because the pass may still be reading its token. It holds no timer, so it
        // can be left to the garbage collector.
        cancellation.Cancel();
    }
}
