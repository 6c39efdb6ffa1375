using FlyDiag.Measuring.Processes;
using FlyDiag.Measuring.Sessions;
using FlyDiag.Results.Model;

namespace FlyDiag.Measuring.Scenarios;

/// <summary>Plays one case's scenario to one launch of a subject.</summary>
internal sealed class CaseDriver
{
    /// <summary>A proxy uses less CPU than this share of the time that its daemon takes.</summary>
    private const double ProxyShare = 0.5;

    private readonly Session session;
    private readonly IScenario scenario;
    private readonly Editor editor;
    private readonly List<EditorDocument> alsoOpen;
    private int samples;

    public CaseDriver(Session session, Case measured)
    {
        this.session = session;
        scenario = ScenarioCatalog.Of(measured.Scenario);
        editor = new Editor(session, measured, scenario.TextOf(measured.Document));
        var defining = scenario.Needs.ChangesDependency ? measured.Document.Dependency?.Path : null;
        alsoOpen =
        [
            .. measured
                .Document.AlsoOpen.Where(file => file.Path != defining)
                .Select(file => new EditorDocument(
                    session,
                    file.Path,
                    file.Language,
                    MarkedText.Unchanging(file.Text)
                )),
        ];
    }

    public CaseProfile Profile => editor.Profile;

    /// <summary>The last pass of the priming.</summary>
    public Observation? Settled { get; private set; }

    /// <summary>It passes the work on to a process that it did not start.</summary>
    public bool UsesOutsider { get; private set; }

    /// <summary>
    /// Times the start-up on a document of its own, so that it does not depend on the case that comes first.
    /// </summary>
    public static async Task StartUpAsync(Session session, Document document, CancellationToken cancellation)
    {
        var editor = new Editor(
            session,
            new Case("start-up", Scenario.Edit, document),
            MarkedText.WithInsertedLine(document)
        );
        editor.Expectation = editor.Expectation with { Expected = [] };
        await editor.ApplyAsync(editor.Opening(Marker.New()), cancellation);
        editor.Profile.IsPrimed = true;
        await editor.SendAsync([editor.Main.Close()], cancellation);
    }

    /// <summary>
    /// Opens the documents and lets them settle, and learns how the subject names errors and how long it pauses. Not a
    /// sample.
    /// </summary>
    /// <param name="opened">Awaited once the subject has loaded and reported the document.</param>
    public async Task PrimeAsync(Func<Task> opened, CancellationToken cancellation)
    {
        try
        {
            await OpenAndSettleAsync(opened, cancellation);
        }
        catch (SubjectFailedException failure)
            when (!Profile.IsPrimed
                && (failure.WasIdle || failure.WhyUnasked is not null)
                && scenario.MeaningOfSilence is { } meaning
            )
        {
            throw new SubjectFailedException(CaseStatus.Unsupported, failure.WhyUnasked ?? meaning);
        }
    }

    /// <summary>With a marker of its own, so that no subject finds a rival's work in a cache on disk.</summary>
    public Task<Observation> SampleAsync(CancellationToken cancellation) =>
        SampleAsync(() => Task.CompletedTask, sent: null, cancellation);

    /// <param name="prepared">Awaited right before the change.</param>
    /// <param name="sent">See <see cref="Change.Sent"/>.</param>
    public async Task<Observation> SampleAsync(
        Func<Task> prepared,
        Action<Observation>? sent,
        CancellationToken cancellation
    )
    {
        // A name of another length tells this text's tokens from the last one's.
        var marker = Marker.New(extraLetters: editor.Requests.Count > 0 ? samples++ % 2 : 0);
        editor.TakeLatePublications();
        await scenario.PrepareAsync(editor, marker, cancellation);
        await prepared();
        editor.TakeLatePublications();
        editor.Quiet.IsPatient = !session.Profile.WasWatchedPatiently && !session.Subject.Guarantees.EndsEveryPass;
        var change = scenario.ChangeOf(editor, marker) with { Sent = sent, HasRequests = true };
        var observation = await editor.ApplyAsync(change, cancellation);
        observation.ResidentBytes = scenario.Needs.IsLongSession ? session.Process.Tree.ResidentBytes() : null;
        (editor.Quiet.IsPatient, session.Profile.WasWatchedPatiently) = (false, true);
        if (observation.Refusal is { } refusal)
        {
            session.Profile.Warn($"{refusal}, so that source is not in the time");
        }

        return observation;
    }

    /// <param name="totals">Of the samples; none where they were not timed.</param>
    public async Task CloseAsync(IReadOnlyList<TimeSpan> totals, CancellationToken cancellation)
    {
        editor.TakeLatePublications();
        if (!Profile.WasReviewed)
        {
            Flag?[] flags =
            [
                totals.Count == 0 ? null : await scenario.ReviewAsync(editor, totals, cancellation),
                await HiddenAnalysis.ReviewAsync(editor, Settled!, cancellation),
            ];
            Profile.Flags.AddRange(flags.OfType<Flag>());
            if (editor.Requests.Count > 0 && session.Client.Traits.WantsChanges)
            {
                var last = await SampleAsync(cancellation);
                await editor.CheckRepliesFollowAsync(last.Expectation, cancellation);
            }
        }

        Profile.WasReviewed = true;
        await editor.SendAsync([.. scenario.End(editor), .. alsoOpen.Select(other => other.Close())], cancellation);
    }

    private async Task OpenAndSettleAsync(Func<Task> opened, CancellationToken cancellation)
    {
        await Readiness.AwaitCapabilityAsync(session, () => scenario.ObstacleIn(editor) is null, cancellation);
        if (scenario.ObstacleIn(editor) is { } obstacle)
        {
            throw new SubjectFailedException(CaseStatus.Unsupported, obstacle);
        }

        if (editor.Requests.FirstOrDefault(one => !one.IsOfferedIn(session.Client.Traits.Capabilities)) is { } missing)
        {
            throw new SubjectFailedException(CaseStatus.Unsupported, $"it does not offer {missing.Name}");
        }

        session.Process.Tree.ResetPeakMemory();
        if (alsoOpen.Count > 0)
        {
            await editor.SendAsync([.. alsoOpen.Select(other => other.Open(null))], cancellation);
        }

        Settled = await editor.ApplyAsync(scenario.Begin(editor, Marker.New()), cancellation);
        editor.Expectation = editor.Expectation with { ByName = Settled.List!.Any(Settled.Expectation.NamesMarker) };
        if (!session.Subject.Guarantees.LoadsBeforeAnswering)
        {
            // A server that is still loading reports errors that go away later, so only a second look is believed.
            await Readiness.AwaitRestAsync(session, cancellation);
            await opened();
            await LookAgainAsync(cancellation);
            await Readiness.AwaitRestAsync(session, cancellation);
            editor.TakeLatePublications();
        }

        Profile.IsPrimed = true;
        if (editor.Case.Document.Planted is null)
        {
            var errors = Expectation.ErrorsOf(Settled, editor.Main.Text);
            editor.Expectation = editor.Expectation.WithErrors(errors);
            if (ExistingErrors.WarningFor(session.Subject, editor.Case.Document, errors) is { } warning)
            {
                session.Profile.FileWarnings.Add(warning);
            }
        }
    }

    private async Task LookAgainAsync(CancellationToken cancellation)
    {
        var sample = SampleAsync(cancellation);
        if (!Profile.IsPrimed)
        {
            Profile.TransientBytes = await TransientMemory.DuringAsync(session.Process.Tree, sample);
        }

        Settled = await sample;
        UsesOutsider = Settled.CpuTime < Settled.Total * ProxyShare && session.Process.Tree.TalksToOutsider();
    }
}
