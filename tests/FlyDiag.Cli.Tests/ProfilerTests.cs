using System.Diagnostics;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using FlyDiag.Input;
using FlyDiag.Profiling;

namespace FlyDiag.Cli.Tests;

public sealed class ProfilerTests : IDisposable
{
    private readonly ScratchFolder folder = new();
    private readonly CancellationTokenSource deadline = new(TimeSpan.FromMinutes(3));
    private Process child;

    private string Speedscope => folder.PathOf("profiles/pass.speedscope.json");

    public void Dispose()
    {
        child.Kill();
        child.WaitForExit();
        child.Dispose();
        deadline.Dispose();
        folder.Dispose();
    }

    [Fact]
    public async Task A_servers_time_goes_to_the_compiler_and_not_to_its_waiting_threads()
    {
        await StartServerAsync();
        var methods = Enumerable
            .Range(0, 1500)
            .Select(number => $"int M{number}(int[] a) => System.Array.Find(a, x => x > {number}) + a.Length;\n");
        var document = new
        {
            uri = "file:///Busy.cs",
            languageId = "csharp",
            version = 1,
            text = $"class C {{\n{string.Concat(methods)}int Last() => planted; }}",
        };

        var hot = await RecordAsync(() =>
            ExchangeAsync(
                new
                {
                    jsonrpc = "2.0",
                    method = "textDocument/didOpen",
                    @params = new { textDocument = document },
                },
                "CS0103"
            )
        );

        Assert.Equal(1, hot.Sum(method => method.SelfShare), 6);
        Assert.Equal(hot.Select(method => method.SelfShare).OrderDescending(), hot.Select(method => method.SelfShare));
        Assert.All(hot, method => Assert.InRange(method.TotalShare, method.SelfShare, 1));
        Assert.InRange(
            hot.Where(method => method.Name.StartsWith("Microsoft.CodeAnalysis.", StringComparison.Ordinal))
                .Max(method => method.TotalShare),
            0.3,
            1
        );
        Assert.InRange(
            hot.Where(method => method.Name.Contains("Wait", StringComparison.Ordinal)).Sum(method => method.SelfShare),
            0,
            0.1
        );
        Assert.DoesNotContain(hot, method =>
            method is { Name: "System.Array.Copy" or "System.Buffer.BulkMoveWithWriteBarrier", SelfShare: > 0.05 }
        );

        var file = JsonNode.Parse(File.ReadAllText(Speedscope));
        var (frames, profile) = (file["shared"]["frames"].AsArray(), file["profiles"][0]);
        var leaves = profile["samples"]
            .AsArray()
            .Zip(profile["weights"].AsArray(), (stack, weight) =>
                (Name: (string)frames[(int)stack.AsArray()[^1]]["name"], Weight: (double)weight)
            );
        Assert.Equal(
            hot[0].SelfShare,
            leaves.Where(leaf => leaf.Name == hot[0].Name).Sum(leaf => leaf.Weight) / (double)profile["endValue"],
            6
        );
    }

    [Fact]
    public async Task A_failure_of_the_work_comes_through_and_a_server_that_dies_is_named()
    {
        await StartServerAsync();

        await Assert.ThrowsAsync<TimeoutException>(() => RecordAsync(() => throw new TimeoutException()));
        var death = await Assert.ThrowsAsync<InputException>(() =>
            RecordAsync(() =>
            {
                child.Kill();
                return child.WaitForExitAsync();
            })
        );

        Assert.Contains("ended or hung", death.Message);
    }

    [Fact]
    public async Task The_released_entry_point_still_refuses_a_process_that_is_not_dotnet()
    {
        Start("git", "hash-object", "--stdin");

        var refusal = await Assert.ThrowsAsync<InputException>(() =>
            Profiler.RecordAsync(child.Id, () => throw new UnreachableException(), Speedscope, deadline.Token)
        );

        Assert.Contains("not a running .NET process", refusal.Message);
    }

    /// <summary>As the profile command does it.</summary>
    private async Task<IReadOnlyList<HotMethod>> RecordAsync(Func<Task> work)
    {
        using var recording = new Recording();
        var samples = await recording.RecorderFor(child.Id).RecordAsync(work, recording.Scratch, deadline.Token);
        var stacks = SampledStack.Sum(samples, per: 1);
        SpeedscopeFile.Write(Speedscope, stacks);
        return HotMethod.Rank(stacks);
    }

    private void Start(string program, params string[] arguments) =>
        child = Process.Start(
            new ProcessStartInfo(program, arguments)
            {
                WorkingDirectory = folder.Root,
                RedirectStandardInput = true,
                RedirectStandardOutput = true,
            }
        );

    private Task StartServerAsync()
    {
        Start("dotnet", ScratchFolder.FlydiagAssembly, "serve", "--pipeline", "file-scoped");
        return ExchangeAsync(
            new
            {
                jsonrpc = "2.0",
                id = 1,
                method = "initialize",
                @params = new { capabilities = new { } },
            },
            "capabilities"
        );
    }

    private async Task ExchangeAsync(object message, string awaited)
    {
        var body = JsonSerializer.Serialize(message);
        await child.StandardInput.WriteAsync($"Content-Length: {body.Length}\r\n\r\n{body}");
        var (received, block) = (new StringBuilder(), new byte[4096]);
        while (!received.ToString().Contains(awaited, StringComparison.Ordinal))
        {
            received.Append(
                Encoding.UTF8.GetString(
                    block,
                    0,
                    await child.StandardOutput.BaseStream.ReadAtLeastAsync(block, 1, cancellationToken: deadline.Token)
                )
            );
        }
    }
}
