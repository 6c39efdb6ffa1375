using FlyDiag.Measuring.Processes;
using FlyDiag.Measuring.Sessions;
using FlyDiag.Results.Model;

namespace FlyDiag.Measuring.Scenarios;

/// <summary>
/// Runs one case's scenario against one launch of a subject: primes it, takes samples, and closes it.
/// </summary>
internal sealed class CaseDriver
{
    /// <summary>
    /// A subject whose CPU time is less than this share of the total time may be a proxy for a daemon.
    /// </summary>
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
        var dependencyPath = scenario.Needs.ChangesDependency ? measured.Document.Dependency?.Path : null;
        alsoOpen =
        [
            .. measured
                .Document.AlsoOpen.Where(file => file.Path != dependencyPath)
                .Select(file => new EditorDocument(
                    session,
                    file.Path,
                    file.Language,
                    MarkedText.Unchanging(file.Text)
                )),
        ];
    }

    public CaseProfile Profile => editor.Profile;

    /// <summary>The last pass of the priming, or null before the priming.</summary>
    public Observation? Settled { get; private set; }

    /// <summary>Whether the subject hands its work to a process that it did not start.</summary>
    public bool UsesOutsider { get; private set; }

    /// <summary>
    /// Times the start-up on a fixed document, so that the time does not depend on which case comes first.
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
    /// Opens the documents and waits for their diagnostics to settle. This also finds out whether the subject quotes
    /// the marker in its errors, and how long it pauses. No sample is recorded.
    /// </summary>
    /// <param name="opened">
    /// A callback that is awaited once the subject has loaded and reported the document. It is not called for a subject
    /// that is known to load before it answers.
    /// </param>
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

    /// <summary>
    /// Takes one sample. Every sample has a new marker, so that no subject finds another subject's work in a cache on
    /// disk.
    /// </summary>
    public Task<Observation> SampleAsync(CancellationToken cancellation) =>
        SampleAsync(() => Task.CompletedTask, sent: null, cancellation);

    /// <param name="prepared">A callback that is awaited right before the timed change.</param>
    /// <param name="sent">See <see cref="EditorChange.Sent"/>.</param>
    public async Task<Observation> SampleAsync(
        Func<Task> prepared,
        Action<Observation>? sent,
        CancellationToken cancellation
    )
    {
        // The marker's length alternates, so that this text's semantic tokens differ from the previous text's.
        var marker = Marker.New(extraLetters: editor.Requests.Count > 0 ? samples++ % 2 : 0);
        editor.TakeLatePublications();
        await scenario.PrepareAsync(editor, marker, cancellation);
        await prepared();
        editor.TakeLatePublications();
        editor.Quiet.IsPatient = !session.Profile.WasWatchedPatiently && !session.Subject.Guarantees.EndsEveryPass;
        var change = scenario.ChangeOf(editor, marker) with { Sent = sent, HasRequests = true };
        var observation = await editor.ApplyAsync(change, cancellation);
        observation.Readings = scenario.TakeReadings(editor);
        (editor.Quiet.IsPatient, session.Profile.WasWatchedPatiently) = (false, true);
        if (observation.Refusal is { } refusal)
        {
            session.Profile.Warn($"{refusal}, so that source is not in the time");
        }

        return observation;
    }

    /// <summary>
    /// Closes the documents. In the case's first launch, this first runs the checks that can flag or fail the samples.
    /// </summary>
    /// <param name="totals">The total times of the samples. The list is empty if the samples were not timed.</param>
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
        await editor.SendAsync([.. scenario.End(editor), .. alsoOpen.Select(file => file.Close())], cancellation);
    }

    private async Task OpenAndSettleAsync(Func<Task> opened, CancellationToken cancellation)
    {
        await Readiness.AwaitCapabilityAsync(session, () => scenario.ObstacleIn(editor) is null, cancellation);
        if (scenario.ObstacleIn(editor) is { } obstacle)
        {
            throw new SubjectFailedException(CaseStatus.Unsupported, obstacle);
        }

        var missing = editor.Requests.FirstOrDefault(request =>
            !request.IsOfferedIn(session.Client.Traits.Capabilities)
        );
        if (missing is not null)
        {
            throw new SubjectFailedException(CaseStatus.Unsupported, $"it does not offer {missing.Name}");
        }

        session.Process.Tree.ResetPeakMemory();
        if (alsoOpen.Count > 0)
        {
            await editor.SendAsync([.. alsoOpen.Select(file => file.Open(null))], cancellation);
        }

        Settled = await editor.ApplyAsync(scenario.Begin(editor, Marker.New()), cancellation);
        editor.Expectation = editor.Expectation with { ByName = Settled.List!.Any(Settled.Expectation.NamesMarker) };
        if (!session.Subject.Guarantees.LoadsBeforeAnswering)
        {
            // A server that is still loading reports errors that go away later, so only a second pass is trusted.
            await Readiness.AwaitRestAsync(session, cancellation);
            await opened();
            await RunSecondPassAsync(cancellation);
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

    /// <summary>
    /// Runs the second pass of the priming. It also measures the memory of short-lived children, and detects a subject
    /// that is a proxy for a daemon.
    /// </summary>
    private async Task RunSecondPassAsync(CancellationToken cancellation)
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
