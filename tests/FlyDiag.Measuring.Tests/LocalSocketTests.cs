using System.Diagnostics;
using System.Net.Sockets;
using FlyDiag.Measuring.Processes;

namespace FlyDiag.Measuring.Tests;

public sealed class LocalSocketTests
{
    /// <summary>JDK 17 keeps half of a socket pair open, which looks just like this.</summary>
    [SkippableFact]
    public async Task A_socket_leads_outside_only_while_its_peer_is_open()
    {
        Skip.If(!OperatingSystem.IsLinux() || ProgramPath.Find("perl", "/", null) is null, "needs Linux and perl");
        using var folder = new ScratchFolder();
        using var daemon = new Socket(AddressFamily.Unix, SocketType.Stream, ProtocolType.Unspecified);
        daemon.Bind(new UnixDomainSocketEndPoint(folder.PathOf("daemon")));
        daemon.Listen();
        const string Script = "$s = IO::Socket::UNIX->new('daemon'); <STDIN>";
        using var client = Process.Start(
            new ProcessStartInfo("perl", ["-MIO::Socket::UNIX", "-e", Script])
            {
                WorkingDirectory = folder.Root,
                RedirectStandardInput = true,
            }
        );
        var peer = await daemon.AcceptAsync().WaitAsync(TimeSpan.FromMinutes(1));

        var whileOpen = LocalSockets.HasOutsideConnection([client.Id]);
        peer.Dispose();

        Assert.True(whileOpen);
        Assert.True(
            SpinWait.SpinUntil(() => !LocalSockets.HasOutsideConnection([client.Id]), TimeSpan.FromSeconds(20))
        );
        Assert.False(client.HasExited);
        client.StandardInput.Close();
    }
}
