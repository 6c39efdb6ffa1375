using FlyDiag.Results.Model;

namespace FlyDiag.Measuring.Tests;

public class FaultTests : Bench
{
    [Theory]
    [InlineData("hang", CaseStatus.Timeout, "reported nothing within 2 s")]
    [InlineData("flood-forever", CaseStatus.Timeout, "reported nothing within 2 s")]
    [InlineData("crash", CaseStatus.Crashed, "exited with code 7")]
    [InlineData("noise", CaseStatus.Crashed, "wrote \"Loading plugins...\" on stdout")]
    [InlineData("garbage", CaseStatus.Crashed, "not valid JSON")]
    [InlineData("huge", CaseStatus.Crashed, "the limit is 128 MB")]
    [InlineData("overlook", CaseStatus.Wrong, "did not report the undefined name on line 3")]
    [InlineData("forget", CaseStatus.Wrong, "did not report 1 of 1 expected diagnostics, first E1 on line 4")]
    public async Task A_fault_gives_its_case_a_status_and_the_next_case_goes_on(
        string fault,
        CaseStatus status,
        string detail
    )
    {
        var (poisoned, sound) = (CaseOf(text: Scripted.Document + "# poison\n", name: "poisoned.py"), CaseOf());
        var sampler = await MeasureAsync(
            [Impatiently(SubjectOf($"fault={fault}", "fault-in=poison", "fault-after=3", "child=pids"))],
            [poisoned, sound]
        );

        var failed = Assert.Single(sampler.ResultsOf(poisoned));
        Assert.Equal((status, null, null, 0), (failed.Status, failed.FirstMs, failed.TotalMs, failed.Samples.Count));
        Assert.Contains(detail, failed.Detail, StringComparison.Ordinal);
        Assert.Contains($"about to {fault}", failed.StderrTail, StringComparison.Ordinal);
        Assert.InRange(failed.StderrTail.Length, 1, 4096);
        AssertOk(Assert.Single(sampler.ResultsOf(sound)));
        Assert.Equal(4, File.ReadAllLines(Folder.PathOf("pids")).Length);
        Assert.Empty(Scripted.Survivors(Folder.PathOf("pids")));
    }
}

public class StartFaultTests : Bench
{
    [Fact]
    public async Task A_server_that_stops_reading_cannot_block_the_harness()
    {
        const string Reply = """{"id":1,"result":{"capabilities":{"textDocumentSync":1}}}""";

        var (result, _) = await MeasureAsync(
            StalledShell($"Content-Length: {Reply.Length}\r\n\r\n{Reply}"),
            CaseOf(text: Scripted.Document + new string('#', 3_000_000))
        );

        Assert.Equal(
            (CaseStatus.Timeout, "did not read its input for 4 s", "stalling"),
            (result.Status, result.Detail, result.StderrTail)
        );
    }

    [Fact]
    public async Task A_flood_on_stderr_does_not_block_a_server_that_answers() =>
        AssertOk((await MeasureAsync(SubjectOf("fault=flood"))).Result);

    [Fact]
    public async Task A_server_that_never_starts_is_given_up_after_two_launches_and_its_rival_goes_on()
    {
        Case[] cases = [CaseOf(name: "a.py"), CaseOf(name: "b.py"), CaseOf(name: "c.py")];
        var sampler = await MeasureAsync([SubjectOf("at-start=crash", "child=pids"), SubjectOf("first=1")], cases);

        Assert.All(cases, measured =>
            Assert.Equal(
                [CaseStatus.Crashed, CaseStatus.Ok],
                sampler.ResultsOf(measured).Select(result => result.Status)
            )
        );
        Assert.Equal(4, File.ReadAllLines(Folder.PathOf("pids")).Length);
    }

    [Fact]
    public async Task A_server_that_does_not_initialize_times_out()
    {
        var (result, _) = await MeasureAsync(StalledShell(""));

        Assert.Equal((CaseStatus.Timeout, "did not answer 'initialize' within 4 s"), (result.Status, result.Detail));
    }

    [Fact]
    public async Task A_missing_program_is_named()
    {
        var (result, _) = await MeasureAsync(SubjectOf() with { Command = ["no-such-server"] });

        Assert.Equal(CaseStatus.Crashed, result.Status);
        Assert.StartsWith("cannot start 'no-such-server'", result.Detail, StringComparison.Ordinal);
    }
}
