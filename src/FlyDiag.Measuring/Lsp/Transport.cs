using System.Collections.Concurrent;
using System.Diagnostics;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Threading.Channels;
using FlyDiag.Input;
using FlyDiag.Lsp;

namespace FlyDiag.Measuring.Lsp;

/// <summary>
/// Timed messages to and from a server. Each direction has a thread that does nothing else, so that no
/// timestamp waits for a parser and a server that stops reading blocks only the writing thread.
/// </summary>
internal sealed class Transport : IDisposable
{
    /// <summary>The number of unparsed messages that are held before a flooding server is made to wait.</summary>
    private const int Backlog = 1024;

    private const int LongestQuote = 200;

    private static readonly JsonSerializerOptions Wire = new()
    {
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };

    private readonly BlockingCollection<Outgoing> outgoing = [];
    private readonly Channel<RawMessage> incoming = Channel.CreateBounded<RawMessage>(Backlog);
    private readonly MessageTrace? trace;

    public Transport(Stream fromServer, Stream toServer, MessageTrace? trace)
    {
        this.trace = trace;
        new Thread(() => ReadAll(fromServer)) { IsBackground = true, Name = "LSP reader" }.Start();
        new Thread(() => WriteAll(toServer)) { IsBackground = true, Name = "LSP writer" }.Start();
    }

    /// <summary>
    /// Returns the server's messages until its output ends. Throws <see cref="InvalidDataException"/> if the output is
    /// not LSP.
    /// </summary>
    public async IAsyncEnumerable<RawMessage> ReceiveAsync()
    {
        await foreach (var message in incoming.Reader.ReadAllAsync())
        {
            trace?.Record("received", message.Arrived, message.Content);
            yield return message;
        }
    }

    /// <summary>
    /// Sends the messages in one write. The task completes once the server has taken them or has exited, and returns
    /// the timestamp taken just before the write.
    /// </summary>
    public Task<long> SendAsync(params IEnumerable<object> messages)
    {
        var batch = new Outgoing([.. messages.Select(message => JsonSerializer.SerializeToUtf8Bytes(message, Wire))]);
        lock (outgoing)
        {
            if (outgoing.IsAddingCompleted)
            {
                return Task.FromResult(Stopwatch.GetTimestamp());
            }

            outgoing.Add(batch);
        }

        return batch.Written.Task;
    }

    /// <summary>Closes the server's input once the queued messages have been written.</summary>
    public void EndInput()
    {
        lock (outgoing)
        {
            outgoing.CompleteAdding();
        }
    }

    public void Dispose()
    {
        EndInput();
        incoming.Writer.TryComplete();
        trace?.Dispose();
    }

    private void ReadAll(Stream stream)
    {
        try
        {
            var reader = new MessageReader(stream, strict: true);
            while (reader.Read() is { } message)
            {
                incoming.Writer.WriteAsync(message).AsTask().GetAwaiter().GetResult();
            }

            incoming.Writer.TryComplete();
        }
        catch (FramingException failure)
        {
            incoming.Writer.TryComplete(new InvalidDataException(Describe(failure)));
        }
        catch (Exception failure) when (failure is IOException or ObjectDisposedException or ChannelClosedException)
        {
            incoming.Writer.TryComplete();
        }
    }

    private static string Describe(FramingException failure)
    {
        if (failure.AnnouncedBytes is { } bytes)
        {
            return $"announced a message of {bytes} bytes; the limit is {Limits.LspMessageBytes / Limits.Megabyte} MB";
        }

        var line = failure.Message[..Math.Min(failure.Message.Length, LongestQuote)];
        return $"wrote \"{line}\" on stdout, where only LSP messages may go; logs belong on stderr";
    }

    private void WriteAll(Stream stream)
    {
        foreach (var batch in outgoing.GetConsumingEnumerable())
        {
            using var frames = new MemoryStream();
            foreach (var content in batch.Contents)
            {
                MessageFrame.Write(frames, content);
            }

            var started = Stopwatch.GetTimestamp();
            IgnoringClosedPipe(() => frames.WriteTo(stream));
            batch.Written.SetResult(started);
            foreach (var content in batch.Contents)
            {
                trace?.Record("sent", started, content);
            }
        }

        IgnoringClosedPipe(stream.Dispose);
    }

    /// <summary>
    /// Runs a write and ignores a closed pipe. The reading side notices the server's exit and reports it, with its exit
    /// code.
    /// </summary>
    private static void IgnoringClosedPipe(Action write)
    {
        try
        {
            write();
        }
        catch (Exception failure) when (failure is IOException or ObjectDisposedException) { }
    }

    private sealed record Outgoing(byte[][] Contents)
    {
        public TaskCompletionSource<long> Written { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);
    }
}
