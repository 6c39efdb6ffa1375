using System.Text;
using System.Text.RegularExpressions;
using FlyDiag.Results.Model;
using FlyDiag.Results.Storage;

namespace FlyDiag.Cli.Tests.Snapshots;

/// <summary>These commands need not measure anything, so the real program runs them.</summary>
public sealed partial class ProgramSnapshots : IDisposable
{
    private readonly ScratchFolder folder = new() { StartsAfresh = true };
    private readonly StringBuilder transcript = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task Detect()
    {
        double[] times = [20, 21, 19, 20, 21, 20, 19, 20, 30, 31, 29, 30, 31, 30, 29, 30];
        folder.Write("times.csv", $"value\n{string.Join('\n', times)}\n");
        var run = RunSnapshots.Load("format-1");
        foreach (var (index, time) in times.Index())
        {
            var commit = new CommitInfo
            {
                Id = $"c{index}",
                Title = $"Change {index}",
                Depth = index + 1,
            };
            var result = run.Results[0] with { TotalMs = new Estimate(time, time - 1, time + 1) };
            Store(run with { Commit = commit, Results = [result] });
        }

        await RunAsync("detect", "detect --json", "detect times.csv", "detect times.csv --json");
        await MatchAsync("detect");
    }

    [Theory]
    [InlineData("csv")]
    [InlineData("json")]
    [InlineData("markdown")]
    [InlineData("bencher")]
    [InlineData("github-action-benchmark")]
    public async Task Export(string format)
    {
        Store(RunSnapshots.Load("format-1"));

        await RunAsync($"export --format {format}");
        await MatchAsync($"export.{format}");
    }

    [Fact]
    public async Task Import()
    {
        File.Copy(Snapshot.Fixture("benchmarkdotnet/Demo.Broken-report-full.json"), folder.PathOf("broken.json"));

        await RunAsync("import broken.json");
        await MatchAsync("import");
    }

    [Fact]
    public async Task Report()
    {
        Store(RunSnapshots.Load("format-1"));

        await RunAsync("report");
        List("reports");
        await MatchAsync("report");
    }

    /// <summary>The manifest needs every size of every file to be generated, which makes this a slow test.</summary>
    [Fact]
    [Trait("Category", "Slow")]
    public async Task Corpus()
    {
        await RunAsync("corpus");
        List("corpus");
        await MatchAsync("corpus");
    }

    [Fact]
    public async Task Highlight_prints_a_pass_as_plain_lines_down_a_pipe()
    {
        folder.Write("A.cs", "class Café\r\n{\r\n    void Run() { _ = \"€\"; int déjà; }\r\n}\r\n");

        await RunAsync("highlight A.cs --pipeline per-element");

        // The command times its own pass, and pads the time to a fixed width.
        await Snapshot.MatchAsync("highlight", Milliseconds().Replace(transcript.ToString(), " {time} ms"));
    }

    [Fact]
    public async Task Init()
    {
        await RunAsync("init --no-check --language python -- my-server --stdio");
        transcript.Append("[flydiag.toml]\n").Append(File.ReadAllText(folder.PathOf("flydiag.toml")));
        await MatchAsync("init");
    }

    /// <summary>The commit does not build, so the closing line comes without a server being started.</summary>
    [Fact]
    public async Task Backfill()
    {
        using var project = new ScriptedProject();
        await project.CommitAsync(script: null);

        var result = await project.Folder.FlydiagAsync("backfill", "HEAD", "--filter", ScriptedProject.EditCase);

        await Snapshot.MatchAsync("backfill", result.StandardOutput);
    }

    private void Store(Run run) => new RunStore(folder.PathOf("reports"), Assert.Fail).Save(run);

    private async Task RunAsync(params string[] commandLines)
    {
        foreach (var line in commandLines)
        {
            var result = await folder.FlydiagAsync(line.Split(' '));
            Assert.True(result.IsSuccess, result.StandardError);
            transcript.Append("$ flydiag ").AppendLine(line);
            transcript.Append(Snapshot.Streams(result.StandardOutput, result.StandardError));
        }
    }

    private void List(string directory) =>
        transcript
            .Append("[files]\n")
            .AppendJoin(
                '\n',
                Directory
                    .GetFiles(folder.PathOf(directory), "*", SearchOption.AllDirectories)
                    .Select(file => Path.GetRelativePath(folder.Root, file))
                    .Order(StringComparer.Ordinal)
            )
            .AppendLine();

    /// <summary>A link may lead to the temporary folder, so a path is cut at that folder's own name.</summary>
    private Task MatchAsync(string name) =>
        Snapshot.MatchAsync(
            name,
            Regex.Replace(transcript.ToString(), $@"/\S*{Regex.Escape(Path.GetFileName(folder.Root))}", "{folder}")
        );

    [GeneratedRegex(@" *\d+\.\d ms")]
    private static partial Regex Milliseconds();
}
