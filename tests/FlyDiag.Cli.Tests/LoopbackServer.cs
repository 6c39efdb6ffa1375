using System.Net;
using System.Net.Sockets;
using System.Text;

namespace FlyDiag.Cli.Tests;

/// <summary>Just enough HTTP for a package client, on a free port of loopback.</summary>
internal sealed class LoopbackServer : IDisposable
{
    private readonly TcpListener listener = new(IPAddress.Loopback, 0);

    /// <param name="answer">The body for a path; null to refuse it.</param>
    public LoopbackServer(Func<string, byte[]?> answer, string refusal = "404 Not Found")
    {
        listener.Start();
        _ = Task.Run(() => ServeAsync(answer, refusal));
    }

    public string Address => $"http://{listener.LocalEndpoint}/";

    public void Dispose() => listener.Dispose();

    private async Task ServeAsync(Func<string, byte[]?> answer, string refusal)
    {
        while (true)
        {
            using var client = await listener.AcceptTcpClientAsync();
            using var reader = new StreamReader(client.GetStream());
            var path = (await reader.ReadLineAsync())?.Split(' ')[1];
            while (await reader.ReadLineAsync() is { Length: > 0 }) { }

            var body = answer(path ?? "");
            var header =
                $"HTTP/1.1 {(body is null ? refusal : "200 OK")}\r\n"
                + $"Content-Length: {body?.Length ?? 0}\r\nConnection: close\r\n\r\n";
            await client.GetStream().WriteAsync((byte[])[.. Encoding.ASCII.GetBytes(header), .. body ?? []]);
        }
    }
}
