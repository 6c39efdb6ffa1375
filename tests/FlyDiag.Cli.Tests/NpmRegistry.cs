using System.Formats.Tar;
using System.IO.Compression;
using System.Net;
using System.Net.Sockets;
using System.Text;
using System.Text.Json;

namespace FlyDiag.Cli.Tests;

/// <summary>
/// One package on loopback, built here: the server of Fixtures/server.js, with a delay for each version.
/// </summary>
internal sealed class NpmRegistry : IDisposable
{
    public const string Package = "test-server";

    private readonly TcpListener listener = new(IPAddress.Loopback, 0);
    private readonly Dictionary<string, int?> extraMs;

    /// <param name="extraMs">By version; null for one whose archive is gone.</param>
    public NpmRegistry(Dictionary<string, int?> extraMs)
    {
        this.extraMs = extraMs;
        listener.Start();
        _ = Task.Run(ServeAsync);
    }

    public static string Server { get; } =
        File.ReadAllText(Checkout.PathOf("tests/FlyDiag.Cli.Tests/Fixtures/server.js"));

    public string Address => $"http://{listener.LocalEndpoint}/";

    public void Dispose() => listener.Dispose();

    private async Task ServeAsync()
    {
        while (true)
        {
            using var client = await listener.AcceptTcpClientAsync();
            using var reader = new StreamReader(client.GetStream());
            var path = (await reader.ReadLineAsync())?.Split(' ')[1];
            while (await reader.ReadLineAsync() is { Length: > 0 }) { }

            var body =
                path == $"/{Package}" ? Description()
                : extraMs.GetValueOrDefault(Path.GetFileNameWithoutExtension(path) ?? "") is { } ms
                    ? Archive(Path.GetFileNameWithoutExtension(path), ms)
                : null;
            var header =
                $"HTTP/1.1 {(body is null ? "404 Not Found" : "200 OK")}\r\n"
                + $"Content-Length: {body?.Length ?? 0}\r\nConnection: close\r\n\r\n";
            await client.GetStream().WriteAsync((byte[])[.. Encoding.ASCII.GetBytes(header), .. body ?? []]);
        }
    }

    private object Manifest(string version) =>
        new
        {
            name = Package,
            version,
            bin = new Dictionary<string, string> { [Package] = "server.js" },
            dist = new { tarball = $"{Address}{version}.tgz" },
        };

    private byte[] Description() =>
        JsonSerializer.SerializeToUtf8Bytes(
            new Dictionary<string, object>
            {
                ["name"] = Package,
                ["dist-tags"] = new { latest = extraMs.Keys.Last() },
                ["versions"] = extraMs.Keys.ToDictionary(version => version, Manifest),
            }
        );

    private byte[] Archive(string version, int ms)
    {
        using var bytes = new MemoryStream();
        using (var tar = new TarWriter(new GZipStream(bytes, CompressionLevel.Fastest), TarEntryFormat.Ustar))
        {
            foreach (
                var (name, text) in new[]
                {
                    ("package.json", JsonSerializer.Serialize(Manifest(version))),
                    ("server.js", $"#!/usr/bin/env node\n{Server}"),
                    ("settings.json", $"{{\"extraMs\": {ms}}}"),
                }
            )
            {
                tar.WriteEntry(
                    new UstarTarEntry(TarEntryType.RegularFile, $"package/{name}")
                    {
                        DataStream = new MemoryStream(Encoding.UTF8.GetBytes(text)),
                    }
                );
            }
        }

        return bytes.ToArray();
    }
}
