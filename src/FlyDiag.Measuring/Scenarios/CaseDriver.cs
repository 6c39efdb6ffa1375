using System.Diagnostics;

namespace FlyDiag.Measuring.Scenarios;

/// <summary>Plays one case's scenario to one launch of a subject.</summary>
internal sealed class CaseDriver
{
    private static readonly TimeSpan LoadingLimit = TimeSpan.FromSeconds(15);

    /// <summary>
    /// Progress that is reported without any work being done may never end, so it is believed only briefly.
    /// </summary>
    private static readonly TimeSpan IdleProgressLimit = TimeSpan.FromSeconds(2);

    private readonly Session session;
    private readonly Case measured;
    private readonly IScenario scenario;
    private readonly Editor editor;

    public CaseDriver(Session session, Case measured)
    {
        this.session = session;
        this.measured = measured;
        scenario = ScenarioCatalog.Of(measured.Scenario);
        editor = new Editor(session, measured.Document, scenario.TextOf(measured.Document));
    }

    /// <summary>
    /// Opens the document and lets it settle, and learns how the subject names errors and how long it pauses. Not a
    /// sample.
    /// </summary>
    public async Task PrimeAsync(CancellationToken cancellation)
    {
        session.Process.Tree.ResetPeakMemory();
        var settled = await editor.ApplyAsync(editor.Opening(Marker.New()), cancellation);
        session.Startup ??= Stopwatch.GetElapsedTime(session.Launched, settled.Started) + settled.First;
        editor.Expectation = editor.Expectation with { ByName = settled.List!.Any(settled.Expectation.NamesMarker) };
        if (!session.Client.Traits.SignalsPassEnd)
        {
            // A server that is still loading reports errors that go away later, so only a second look is believed.
            await AwaitReadinessAsync(cancellation);
            settled = await SampleAsync(Marker.New(), cancellation);
            await AwaitReadinessAsync(cancellation);
            editor.TakeLatePublications();
        }

        editor.Quiet.IsLearning = false;
        if (measured.Document.Planted is null)
        {
            editor.Expectation = editor.Expectation.WithErrorsOf(settled);
        }
    }

    public async Task<Observation> SampleAsync(string marker, CancellationToken cancellation)
    {
        editor.TakeLatePublications();
        await scenario.PrepareAsync(editor, marker, cancellation);
        editor.TakeLatePublications();
        return await editor.ApplyAsync(scenario.ChangeOf(editor, marker), cancellation);
    }

    public Task CloseAsync(CancellationToken cancellation) => editor.CloseAsync(cancellation);

    private async Task AwaitReadinessAsync(CancellationToken cancellation)
    {
        await session.RestAsync(LoadingLimit, cancellation);
        var waiting = Stopwatch.StartNew();
        while (session.Client.ReportsWorkInProgress && waiting.Elapsed < IdleProgressLimit)
        {
            await Task.Delay(session.Subject.Times.Quiet, cancellation);
            await session.RestAsync(LoadingLimit, cancellation);
        }
    }
}
