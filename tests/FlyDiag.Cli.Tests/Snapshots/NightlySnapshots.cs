using FlyDiag.Cli.Commands;
using FlyDiag.Simulation;

namespace FlyDiag.Cli.Tests.Snapshots;

public sealed class NightlySnapshots
{
    private readonly Nights nights = new();

    [Fact]
    public Task The_first_night()
    {
        nights.Commit(100);
        return nights.MatchAsync("first");
    }

    [Fact]
    public async Task A_quiet_night()
    {
        await nights.PassAsync(100);
        nights.Commit(100);
        await nights.MatchAsync("quiet");
    }

    [Fact]
    public async Task A_regression_with_two_culprits()
    {
        await nights.PassAsync(100);
        nights.Commit(100, 150, 150, 200, 200);
        await nights.MatchAsync("two-culprits", withJson: true);
    }

    [Fact]
    public async Task A_hang()
    {
        var hanging = new Behaviour(100) { Hangs = true };
        await nights.PassAsync(100);
        nights.Commit(100, hanging, hanging);
        await nights.MatchAsync("hang");
    }

    [Fact]
    public async Task A_suspicion()
    {
        await nights.PassAsync(100);
        nights.Commit(100, 100, 107, 107);
        nights.Shorten();
        await nights.MatchAsync("suspicion", withJson: true);
    }

    [Fact]
    public async Task An_accepted_commit()
    {
        await nights.PassAsync(100);
        nights.Commit(100, 150);
        nights.AcceptNewest();
        nights.Commit(150);
        await nights.MatchAsync("accepted");
    }

    [Fact]
    public async Task A_regression_that_is_gone()
    {
        await nights.PassAsync(100);
        await nights.PassAsync(150);
        nights.Commit(150, 100);
        await nights.MatchAsync("gone");
    }

    /// <summary>Only this class knows how a night is simulated and printed.</summary>
    private sealed class Nights
    {
        private const string History = "reports/index.html";

        private readonly SimulatedNights nights = new(new SimulatedMachine(Noise.None("a"), seed: 1));

        public void Commit(params Behaviour[] commits) =>
            Array.ForEach(commits, one => nights.History.Commit(_ => one));

        public void AcceptNewest() => nights.Accepted = [nights.History.Newest.Id];

        /// <summary>Two launches prove no small change.</summary>
        public void Shorten() =>
            (nights.Options, nights.Plan) = (
                nights.Options with
                {
                    Budget = TimeSpan.Zero,
                },
                nights.Plan with
                {
                    Launches = 2,
                }
            );

        public async Task PassAsync(Behaviour commit) => await nights.NightAsync(_ => commit);

        public async Task MatchAsync(string name, bool withJson = false)
        {
            var night = await nights.MeasureAsync();
            await Snapshot.MatchAsync(
                $"nightly.{name}",
                Snapshot.Printed(() => NightlyCommand.Print(night, History, json: false)),
                night.Markdown(),
                withJson
                    ? Snapshot.Printed(() => NightlyCommand.Print(night, History, json: true), withErrors: false)
                    : null
            );
        }
    }
}
