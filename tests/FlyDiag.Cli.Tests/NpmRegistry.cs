using System.Formats.Tar;
using System.IO.Compression;
using System.Text;
using System.Text.Json;

namespace FlyDiag.Cli.Tests;

/// <summary>One version of a package: the server of Fixtures/server.js, with a delay.</summary>
/// <param name="ExtraMs">Null for one whose archive is gone.</param>
internal sealed record NpmVersion(string Name, string Version, int? ExtraMs = 0)
{
    public string Published { get; init; } = "2020-01-01";

    public Dictionary<string, string> Dependencies { get; init; } = [];

    public Dictionary<string, string> Scripts { get; init; } = [];
}

/// <summary>Packages on loopback, built here.</summary>
internal sealed class NpmRegistry : IDisposable
{
    public const string Package = "test-server";

    private readonly LoopbackServer server;
    private readonly NpmVersion[] published;

    public NpmRegistry(params NpmVersion[] published)
    {
        this.published = published;
        server = new LoopbackServer(Answer);
    }

    public static string Server { get; } =
        File.ReadAllText(Checkout.PathOf("tests/FlyDiag.Cli.Tests/Fixtures/server.js"));

    /// <summary>Makes it the only registry of the commands that run in a folder.</summary>
    public void Serve(ScratchFolder folder)
    {
        folder.Environment["npm_config_registry"] = server.Address;
        folder.Environment["npm_config_cache"] = folder.PathOf("npm-cache");
        folder.Environment["npm_config_noproxy"] = "127.0.0.1";
    }

    public void Dispose() => server.Dispose();

    private byte[]? Answer(string path) =>
        Array.FindAll(published, one => path == $"/{one.Name}") is [_, ..] versions ? Description(versions)
        : Array.Find(published, one => path == $"/{one.Name}/{one.Version}.tgz") is { ExtraMs: not null } version
            ? Archive(version)
        : null;

    private object Manifest(NpmVersion version) =>
        new
        {
            name = version.Name,
            version = version.Version,
            bin = new Dictionary<string, string> { [version.Name] = "server.js" },
            dependencies = version.Dependencies,
            scripts = version.Scripts,
            dist = new { tarball = $"{server.Address}{version.Name}/{version.Version}.tgz" },
        };

    private byte[] Description(NpmVersion[] versions) =>
        JsonSerializer.SerializeToUtf8Bytes(
            new Dictionary<string, object>
            {
                ["name"] = versions[0].Name,
                ["dist-tags"] = new { latest = versions[^1].Version },
                ["versions"] = versions.ToDictionary(one => one.Version, Manifest),
                ["time"] = versions.ToDictionary(one => one.Version, one => $"{one.Published}T12:00:00.000Z"),
            }
        );

    private byte[] Archive(NpmVersion version)
    {
        using var bytes = new MemoryStream();
        using (var tar = new TarWriter(new GZipStream(bytes, CompressionLevel.Fastest), TarEntryFormat.Ustar))
        {
            foreach (
                var (name, text) in new[]
                {
                    ("package.json", JsonSerializer.Serialize(Manifest(version))),
                    ("server.js", $"#!/usr/bin/env node\n{Server}"),
                    ("settings.json", $"{{\"extraMs\": {version.ExtraMs}}}"),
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
