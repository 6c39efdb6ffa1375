using System.Net;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using FlyDiag.Cli.Commands;
using FlyDiag.Cli.Tests.Snapshots;
using FlyDiag.Reporting.Commits;
using FlyDiag.Reporting.Pages;
using FlyDiag.Reporting.Words;
using FlyDiag.Results.Storage;
using FlyDiag.Simulation;
using FlyDiag.Workflows.Nightly;

namespace FlyDiag.Cli.Tests;

/// <summary>
/// Plays seeded histories whose levels are known. After every night, its text, its JSON and the front page must all
/// tell the truth that the history itself keeps.
/// </summary>
public sealed partial class RandomHistoryTests : IDisposable
{
    private readonly ScratchFolder folder = new();
    private readonly SimulatedNights nights = new(new SimulatedMachine(Noise.None("a"), seed: 1));
    private readonly List<Planted> planted = [];
    private readonly List<string> abandoned = [];

    public static TheoryData<int> Seeds =>
        [.. Enumerable.Range(1, int.Parse(Environment.GetEnvironmentVariable("FLYDIAG_HISTORIES") ?? "6", null))];

    private RunStore Store => new(folder.Root, Assert.Fail);

    private double Level => planted.Aggregate(100.0, (level, regression) => level * regression.Remaining);

    public void Dispose() => folder.Dispose();

    [Theory]
    [MemberData(nameof(Seeds))]
    public async Task The_text_the_json_and_the_front_page_agree_with_the_truth(int seed)
    {
        var random = new Random(seed);
        Func<Random, Task>[] events =
        [
            StepsAsync,
            StepsAsync,
            FixAsync,
            FixAsync,
            RevertAsync,
            BranchAsync,
            HangAsync,
            OddReadingAsync,
        ];
        Commit();
        await NightAsync();
        random.Shuffle(events);
        foreach (var happen in events.Concat(random.GetItems(events, 4)))
        {
            await happen(random);
        }
    }

    private async Task StepsAsync(Random random)
    {
        for (var steps = random.Next(1, 3); steps > 0; steps--)
        {
            Quiet(random);
            Plant(1.3 + random.NextDouble());
        }

        Quiet(random);
        await NightAsync();
    }

    /// <summary>Mends half of the newest regression that is still there, or all of it.</summary>
    private async Task FixAsync(Random random)
    {
        if (planted.FindLast(regression => regression.Remaining > 1) is { } newest)
        {
            newest.Remaining = newest.Remaining > 1.3 && random.Next(2) == 0 ? Math.Sqrt(newest.Remaining) : 1;
        }

        Commit();
        Quiet(random);
        await NightAsync();
    }

    /// <summary>A slow commit is reverted before the night, and another is just as slow.</summary>
    private async Task RevertAsync(Random random)
    {
        var size = 1.3 + random.NextDouble();
        for (var commits = random.Next(1, 4); commits > 0; commits--)
        {
            Commit(size);
        }

        Commit();
        Plant(size);
        Quiet(random);
        await NightAsync();
    }

    private async Task BranchAsync(Random random)
    {
        abandoned.Add(Commit(2 + random.NextDouble()));
        Save(await nights.MeasureAsync());
        nights.History.Abandon();
        OtherBranchesFile.Write(Store, abandoned);
        Commit();
        await NightAsync();
    }

    private async Task HangAsync(Random random)
    {
        Quiet(random);
        var culprit = Commit(hangs: true);
        Commit(hangs: true);
        var night = Save(await nights.MeasureAsync());
        Assert.Equal(culprit, Assert.Single(night.Changes).Culprit);
        Assert.Single(night.Lines(), line => Regex.IsMatch(line, $"^Failed: .* caused by {culprit}$"));
        Assert.Contains($"<b>Failing since {culprit}.</b>", FrontPage());

        var mended = Commit();
        await NightAsync();
        Assert.Contains($"<b>Failing since {culprit}, fixed no later than {mended}.</b>", FrontPage());
    }

    private async Task OddReadingAsync(Random random)
    {
        Commit();
        nights.OddReading = random.Next(2) == 0 ? 2 : 0.5;
        var night = await NightAsync();
        Assert.Empty(night.Changes);
        Assert.Contains(night.Notices, notice => notice.Contains("did not show again"));
    }

    private async Task<NightSummary> NightAsync()
    {
        var night = Save(await nights.MeasureAsync());
        var json = JsonNode.Parse(
            Snapshot.Printed(() => NightlyCommand.Print(night, "index.html", json: true), withErrors: false)
        );
        var told = planted.FindAll(regression => regression.Told != "fixed");

        Assert.Equal(
            told.Select(regression => $"{regression.Culprit} {(regression.Told is null ? "new" : regression.State)}")
                .Order(),
            json["changes"]
                .AsArray()
                .Where(change => IsTotal(change) && (string)change["verdict"] == "slower")
                .Select(change => $"{change["culprit"]} new")
                .Concat(
                    json["earlier"]
                        .AsArray()
                        .Where(change => IsTotal(change))
                        .Select(change => $"{change["culprit"]} {change["state"]}".Replace('_', ' '))
                )
                .Order()
        );
        Assert.Equal(
            told.Select(regression =>
                    $"{regression.Culprit} {(regression.Told is null ? "regression" : regression.State)}"
                )
                .Order(),
            night
                .Lines()
                .Select(line => TextLine().Match(line))
                .Where(line => line.Success)
                .Select(line => $"{line.Groups["culprit"]} {line.Groups["state"].Value.ToLowerInvariant()}")
                .Order()
        );
        var page = FrontPage();
        Assert.Equal(
            planted.Select(regression => $"{regression.Culprit} {regression.State}").Order(),
            Heading()
                .Matches(page)
                .Select(box =>
                    $"{box.Groups["culprit"]} {(box.Groups["state"].Success ? box.Groups["state"] : "open")}"
                )
                .Order()
        );
        Assert.All(planted.Where(regression => regression.State == "partly fixed"), regression =>
        {
            var remains = $"{Wording.Change(regression.Remaining)} remains";
            Assert.Contains(remains, page);
            Assert.Contains(night.Lines(), line => line.Contains(remains));
        });
        Assert.Equal(told.Exists(regression => regression.Told is null), night.HasRegression);
        planted.ForEach(regression => regression.Told = regression.State);
        return night;

        static bool IsTotal(JsonNode change) => (string)change["metric"] == "total";
    }

    private NightSummary Save(NightSummary night)
    {
        Store.Save(night.Run);
        night.Night.Store(Store);
        return night;
    }

    private string FrontPage() =>
        WebUtility.HtmlDecode(HistoryPage.Render(new Site(Store).FrontStretch, null, 0, "", _ => false));

    private void Plant(double size) => planted.Add(new Planted(Commit(size), size));

    private void Quiet(Random random)
    {
        for (var commits = random.Next(3); commits > 0; commits--)
        {
            Commit();
        }
    }

    private string Commit(double factor = 1, bool hangs = false)
    {
        var behaviour = new Behaviour(Level * factor) { Hangs = hangs };
        return nights.History.Commit(_ => behaviour);
    }

    [GeneratedRegex(
        @"^(Still )?(?<state>Regression|open|Partly fixed|Fixed)[^:]*: .* total .*caused by (?<culprit>\d+)"
    )]
    private static partial Regex TextLine();

    [GeneratedRegex(@"<b>Slower since (?<culprit>[^,.]+)(, (?<state>partly fixed|fixed|[^.]+))?")]
    private static partial Regex Heading();

    private sealed record Planted(string Culprit, double Size)
    {
        public double Remaining { get; set; } = Size;

        /// <summary>This was its state after the last night, and is null before its first.</summary>
        public string Told { get; set; }

        public string State =>
            Remaining switch
            {
                1 => "fixed",
                _ when Remaining < Size => "partly fixed",
                _ => "open",
            };
    }
}
