using System.Text.Json;
using CliWrap.Buffered;
using FlyDiag.Reporting.Tests.Support;
using FlyDiag.Results.Changes;
using FlyDiag.Results.Storage;
using FlyDiag.Testing;

namespace FlyDiag.Reporting.Scale;

/// <summary>A repository with a made-up run and check for each commit, and a server whose night is brief.</summary>
internal sealed class LongHistory(string folder)
{
    private const int Cases = 50;

    private readonly RunStore store = new(Path.Combine(folder, "reports"), Console.Error.WriteLine);
    private readonly List<string> commits = [];

    public async Task CreateAsync(int count)
    {
        Directory.CreateDirectory(folder);
        await GitAsync("", "init", "--quiet", "--initial-branch=main");
        File.WriteAllText(Path.Combine(folder, ".git/info/exclude"), "*\n");
        File.WriteAllText(Path.Combine(folder, "sample.py"), Scripted.Document);
        File.WriteAllText(
            Path.Combine(folder, "flydiag.toml"),
            $$"""
            [[subject]]
            name = "scripted"
            language = "python"
            command = {{JsonSerializer.Serialize(Scripted.Command("offer-pull", "no-push", "total=5"))}}
            patience = 0.01
            warmup = 0.001

            [[file]]
            path = "sample.py"
            language = "python"
            line = 3
            insert = "    print({marker})"
            """
        );
        await CommitAsync(count);
        Parallel.For(0, count, Store);
    }

    /// <summary>Gives the last one's number.</summary>
    public async Task<int> CommitAsync(int count)
    {
        var stream = Enumerable
            .Range(commits.Count, count)
            .Select(number =>
                $"commit refs/heads/main\ncommitter Test <test@example.invalid> {1_700_000_000 + number} +0000\ndata 0\n"
                + (number == commits.Count && number > 0 ? $"from {commits[^1]}\n" : "")
            );
        await GitAsync(string.Concat(stream), "fast-import", "--quiet");
        var all = (await GitAsync("", "rev-list", "--reverse", "main")).Split(
            '\n',
            StringSplitOptions.RemoveEmptyEntries
        );
        commits.AddRange(all[commits.Count..]);
        return commits.Count - 1;
    }

    /// <summary>Each case slows by 10% once in 500 commits, so that the page has changes to list.</summary>
    public void Store(int number)
    {
        var cases = MadeUp
            .FullCases.Take(Cases)
            .Index()
            .SelectMany(
                _ => MadeUp.Pipelines,
                (one, subject) => (Subject: subject, Case: one.Item, Since: number + (10 * one.Index))
            )
            .ToList();
        store.Save(
            MadeUp.Run(
                from one in cases
                let total = 100 * Math.Pow(1.1, one.Since / 500)
                select MadeUp.Result(one.Subject, one.Case, total / 10, total, noise: 0.15, seed: number),
                CommitOf(number)
            )
        );
        var results =
            from one in cases
            from metric in new[] { Metric.First, Metric.Total }
            let isStep = one.Since % 500 == 0
            select MadeUp.Compared(one.Case, metric, isStep ? Verdict.Slower : Verdict.Same, isStep ? 1.1 : 1) with
            {
                Subject = one.Subject,
            };
        var comparison = ComparisonFormat.Read(
            new Comparison(CommitOf(Math.Max(0, number - 1)), CommitOf(number), 0.05, [.. results])
        );
        var check = new Checkpoint
        {
            Started = comparison.Head.Date.Value,
            Commit = comparison.Head,
            Nightly = true,
            Comparisons = number == 0 ? [] : [comparison],
            Changes = number == 0 ? [] : [.. ChangeFinder.In(comparison)],
            Baselines = cases.ConvertAll(one => new Baseline(one.Subject, one.Case, commits[number], null)),
        };
        new CheckpointStore(store).Add(check, rulings: []);
    }

    private CommitInfo CommitOf(int number) =>
        MadeUp.Commit(number) with
        {
            Id = commits[number],
            Parents = number == 0 ? [] : [commits[number - 1]],
        };

    private async Task<string> GitAsync(string input, params string[] arguments) =>
        (
            await (
                input | CliWrap.Cli.Wrap("git").WithArguments(arguments).WithWorkingDirectory(folder)
            ).ExecuteBufferedAsync()
        ).StandardOutput;
}
