using FlyDiag.Measuring.Sampling;
using FlyDiag.Results.Model;

namespace FlyDiag.Measuring.Tests;

/// <summary>Measures scripted servers with short waits.</summary>
public abstract class Bench : IDisposable
{
    protected static readonly SamplingPlan Brief = new(Launches: 1, LeastRounds: 4, MostRounds: 4, TimeSpan.Zero);

    protected static Case Dependent =>
        CaseOf(Scenario.Dependent) with
        {
            Document = CaseOf().Document with
            {
                Dependency = new Dependency("other.py", "x = 1\n", 2, "define {marker}", "    use({marker})"),
            },
        };

    protected ScratchFolder Folder { get; } = new();

    public void Dispose()
    {
        Folder.Dispose();
        GC.SuppressFinalize(this);
    }

    protected static Case CaseOf(
        Scenario scenario = Scenario.Edit,
        string text = Scripted.Document,
        string name = "a.py"
    ) => new($"{name}/{scenario}", scenario, new Document("python", name, text, EditLine: 3, "    print({marker})"));

    protected Subject SubjectOf(params string[] script) =>
        new()
        {
            Name = string.Join(' ', script),
            Language = "python",
            Command = Scripted.Command(script),
            WorkingDirectory = Folder.Root,
            Workspace = Folder.Root,
            Times = new SubjectTimes
            {
                Quiet = TimeSpan.FromMilliseconds(30),
                Patience = TimeSpan.FromMilliseconds(500),
                WarmupWindow = TimeSpan.FromMilliseconds(1),
            },
        };

    /// <summary>
    /// For a subject that is expected to stop answering. Starting it may take long on a busy machine.
    /// </summary>
    protected static Subject Impatiently(Subject subject) =>
        subject with
        {
            Times = subject.Times with { Timeout = TimeSpan.FromSeconds(2) },
        };

    /// <summary>A shell, which starts at once however busy the machine is.</summary>
    protected Subject StalledShell(string output) =>
        SubjectOf() with
        {
            Command = ["sh", "-c", "echo stalling >&2; printf %s \"$0\"; sleep 300", output],
            Times = new SubjectTimes { StartupTimeout = TimeSpan.FromSeconds(4) },
        };

    protected static async Task<PairedSampler> MeasureAsync(Subject[] subjects, Case[] cases, SamplingPlan plan = null)
    {
        var sampler = new PairedSampler(subjects, plan ?? Brief);
        while (sampler.Launches < (plan ?? Brief).Launches)
        {
            await sampler.LaunchAsync(cases, CancellationToken.None);
        }

        return sampler;
    }

    protected static async Task<(CaseResult Result, SubjectInfo Info)> MeasureAsync(
        Subject subject,
        Case measured = null
    )
    {
        measured ??= CaseOf();
        var sampler = await MeasureAsync([subject], [measured]);
        return (Assert.Single(sampler.ResultsOf(measured)), sampler.Subjects.Single());
    }

    protected static void AssertOk(CaseResult result) =>
        Assert.True(result.Status == CaseStatus.Ok, $"{result.Status}: {result.Detail}\n{result.StderrTail}");
}
