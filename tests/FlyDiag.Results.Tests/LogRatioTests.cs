using FlyDiag.Input;
using FlyDiag.Results.Changes;
using FlyDiag.Results.Model;
using FlyDiag.Results.Statistics;
using FlyDiag.Results.Storage;
using FlyDiag.Results.Trends;

namespace FlyDiag.Results.Tests;

public sealed class LogRatioTests
{
    private static readonly VerdictRule Rule = new(Threshold: 0.05, Significance: 0.001);

    [Theory]
    [InlineData(new[] { 1.10, 1.10, 1.11, 1.10, 1.09 }, Verdict.Slower)]
    [InlineData(new[] { 0.90, 0.90, 0.91, 0.90, 0.89 }, Verdict.Faster)]
    [InlineData(new[] { 1.00, 1.01, 0.99 }, Verdict.Same)]
    [InlineData(new[] { 2.0, 2.1 }, Verdict.Slower)]
    [InlineData(new[] { 1.10, 1.10 }, Verdict.Unclear)]
    [InlineData(new[] { 1.2, 1.0, 1.2 }, Verdict.Unclear)]
    [InlineData(new[] { 0.94, 1.06, 1.0 }, Verdict.Unclear)]
    [InlineData(new[] { 3.0 }, Verdict.Unclear)]
    public void Launches_decide_however_many_pairs_each_has(double[] launches, Verdict expected)
    {
        var ratios = launches
            .Select(ratio => LaunchRatio.Of(Enumerable.Range(-30, 61).Select(step => ratio * Math.Exp(step / 3000.0))))
            .ToList();

        Assert.Equal(expected, Rule.Decide(LogRatio.Of(ratios, LaunchVariance.Shared([ratios]))).Verdict);
    }

    [Fact]
    public void A_chain_multiplies_its_links_and_starts_again_where_none_leads()
    {
        var commits = Enumerable.Range(0, 6).Select(number => new CommitInfo { Id = $"c{number}" }).ToList();
        var key = new ChainKey("s", "c", "total");
        PairedComparison Link(int before, int after, double ratio, double margin = 1.03) =>
            new(
                commits[before],
                commits[after],
                0.05,
                [new("s", "c", "total", Verdict.Unclear) { Ratio = new(ratio, ratio / margin, ratio * margin) }]
            );

        var points = new Chains([Link(0, 1, 1.25), Link(0, 2, 2), Link(2, 3, 1.5), Link(4, 5, 0.5)])
            .PointsOf(key, commits)
            .ToList();

        Assert.Equal([1, 1.25, 2, 3, 1, 0.5], points.Select(point => Math.Round(point.Level.Median, 9)));
        Assert.Equal(["c0", "c4"], points.Where(point => point.IsStart).Select(point => point.Commit.Id));

        // Steps that nothing has confirmed add up too, and their margins do as those of independent errors.
        List<PairedComparison> drifting =
        [
            .. Enumerable.Range(0, 4).Select(from => Link(from, from + 1, 1.02)),
            Link(4, 5, 2),
        ];
        var last = new Chains(drifting).Between(key, "c0", "c5");
        Assert.Equal(2 * Math.Pow(1.02, 4), last.Median, 9);
        Assert.Equal(Math.Sqrt(5) * Math.Log(1.03), Math.Log(last.High / last.Median), 9);
        Assert.Equal(2.1, new Chains([.. drifting, Link(0, 5, 2.1)]).Between(key, "c0", "c5").Median, 9);
        Assert.Equal(last, new Chains([.. drifting, Link(0, 5, 3, margin: 1.5)]).Between(key, "c0", "c5"));
    }

    [Fact]
    public void A_damaged_check_is_named_and_a_newer_one_stops_everything()
    {
        using var folder = new ScratchFolder();
        List<string> warnings = [];
        var store = new CheckpointStore(new RunStore(folder.Root, warnings.Add));
        var torn = folder.Write("rulings/checks/torn.json", """{"format_version": 1, "comm""");
        folder.Write("rulings/hollow.json", "[{}]");

        Assert.Equal((0, 0), (store.Load().Checkpoints.Count, store.Load().ChangeSets.Count));
        Assert.Equal(2, warnings.Count);
        Assert.Contains(torn, warnings[0], StringComparison.Ordinal);

        folder.Write("rulings/checks/later.json", """{"format_version": 2}""");
        Assert.Contains("update flydiag", Assert.Throws<InputException>(store.Load).Message, StringComparison.Ordinal);
    }
}
