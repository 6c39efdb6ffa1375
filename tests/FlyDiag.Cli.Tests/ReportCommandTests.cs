using FlyDiag.Results.Model;
using FlyDiag.Results.Storage;

namespace FlyDiag.Cli.Tests;

public sealed class ReportCommandTests : IDisposable
{
    private readonly ScratchFolder folder = new();

    [Fact]
    public async Task Report_draws_what_is_missing_and_a_named_commit_or_all_on_request()
    {
        Store("abc111");
        Store("abc222");

        var first = await folder.FlydiagAsync("report");

        // On a slow machine, a progress line comes first.
        Assert.Equal(0, first.ExitCode);
        Assert.Matches(@"\A(drawing: [01] of 2 commits\r?\n)*Redrew 2 commit pages\.\z", first.StandardError.Trim());
        Assert.EndsWith(Path.Combine("reports", "index.html"), first.StandardOutput.Trim());
        Assert.Contains("12.0 ms", File.ReadAllText(folder.PathOf("reports/commits/abc111/times.svg")));
        Assert.Contains("Redrew 0 commit pages.", (await folder.FlydiagAsync("report")).StandardError);
        Assert.Contains("Redrew 2 commit pages.", (await folder.FlydiagAsync("report", "--all")).StandardError);

        Directory.Delete(folder.PathOf("reports/commits"), recursive: true);
        Assert.Equal(0, (await folder.FlydiagAsync("report", "abc2")).ExitCode);
        Assert.Equal(["abc222"], Directory.GetDirectories(folder.PathOf("reports/commits")).Select(Path.GetFileName));
    }

    [Theory]
    [InlineData("no runs under", "--reports", "elsewhere")]
    [InlineData("no stored commit begins with '../x'", "../x")]
    [InlineData("2 stored commits begin with 'abc'", "abc")]
    [InlineData("not both", "abc111", "--all")]
    public async Task Bad_usage_gets_one_line_and_draws_nothing(string cause, params string[] arguments)
    {
        Store("abc111");
        Store("abc222");

        var result = await folder.FlydiagAsync(["report", .. arguments]);

        Assert.Equal(2, result.ExitCode);
        Assert.Contains(cause, Assert.Single(result.StandardError.Trim().Split('\n')));
        Assert.Empty(Directory.GetFiles(folder.Root, "*.html", SearchOption.AllDirectories));
    }

    public void Dispose() => folder.Dispose();

    private void Store(string commit) =>
        new RunStore(folder.PathOf("reports"), Assert.Fail).Save(
            new Run
            {
                Id = "only",
                Started = DateTimeOffset.UnixEpoch,
                Engine = Engines.Csv,
                Commit = new CommitInfo { Id = commit },
                Machine = new MachineInfo("machine", "cpu", 2, "os", "runtime"),
                Results =
                [
                    new CaseResult
                    {
                        Subject = "server",
                        Case = "case",
                        Fingerprint = "same",
                        Status = CaseStatus.Ok,
                        TotalMs = new Estimate(12, 11, 13),
                    },
                ],
            }
        );
}
