using System.Diagnostics;
using FlyDiag.Measuring.Lsp;
using FlyDiag.Measuring.Sessions;

namespace FlyDiag.Measuring.Scenarios;

/// <summary>
/// Pulls diagnostics during one sample, at the moments when VS Code's client would: after a change or a refresh, and
/// never by polling. At most one request is in flight for each source and document.
/// </summary>
/// <param name="timed">The document whose list is wanted.</param>
/// <param name="changed">The documents that the sample opens or edits.</param>
internal sealed class Puller(Session session, EditorDocument timed, IReadOnlyList<EditorDocument> changed)
{
    /// <summary>
    /// The source to use if pulling is configured but the server lists no source. Its diagnostics are assumed to depend
    /// on other documents.
    /// </summary>
    private static readonly PullSource Unlisted = new(null, default) { HasInterFileDependencies = true };

    private readonly List<Pull> pulls = [];
    private long lastChange;

    /// <summary>
    /// Whether the diagnostics come from pulls. Unless pulling is configured, this is false if there is no source or
    /// all sources have refused, and pushed diagnostics are then used.
    /// </summary>
    public bool IsUsed =>
        session.Subject.Diagnostics == DiagnosticsMode.Pull
        || TimedPulls.Any(pull => pull.Answer is not null || !pull.WasRefused);

    public bool IsWaiting => pulls.Exists(pull => pull.InFlight is not null);

    /// <summary>Whether a pull of the timed document is in flight.</summary>
    public bool IsWaitingForList => TimedPulls.Any(pull => pull.InFlight is not null);

    public bool IsWaitingForCancelled => pulls.Exists(pull => pull.IsCancelled);

    public bool WasRefused => TimedPulls.Any(pull => pull.WasRefused);

    /// <summary>
    /// Whether no source has been asked about the timed document, as when only another document changed.
    /// </summary>
    public bool HasNotAsked => !TimedPulls.Any(pull => pull.WasAsked);

    /// <summary>
    /// A message that quotes the error of a source whose last reply was an error, or null if there is none.
    /// </summary>
    public string? Error =>
        TimedPulls.Select(pull => pull.Error).OfType<string>().FirstOrDefault() is { } message
            ? $"its reply to {ServerTraits.PullMethod} was the error \"{message}\""
            : null;

    public IReadOnlyList<Diagnostic> List => [.. TimedPulls.SelectMany(pull => pull.Answer ?? [])];

    private IEnumerable<Pull> TimedPulls => pulls.Where(pull => pull.Document == timed);

    /// <summary>Returns the pulls, and the cancellations of older pulls, to send with a change.</summary>
    public List<object> AfterChange()
    {
        lastChange = Stopwatch.GetTimestamp();
        return [.. CurrentPulls().Where(pull => changed.Contains(pull.Document)).SelectMany(Ask)];
    }

    /// <summary>Discards the answers so far, because they are for an older text.</summary>
    public void DiscardAnswers() => pulls.ForEach(pull => pull.Answer = null);

    public void Take(PullRequested invitation)
    {
        var known = pulls.ToList();
        var invited = CurrentPulls()
            .Where(pull => !known.Contains(pull) || (invitation.Arrived > lastChange && invitation.IsFor(pull.Source)));
        Send(invited);
    }

    /// <summary>
    /// Processes a reply. Returns true if it is a source's answer or refusal for the timed document, and false if it is
    /// for something else or the pull must be repeated.
    /// </summary>
    public bool Take(Replied reply)
    {
        if (pulls.Find(pull => pull.InFlight == reply.Id) is not { } pull)
        {
            return false;
        }

        var wasCancelled = pull.IsCancelled;
        (pull.InFlight, pull.IsCancelled) = (null, false);
        if (!wasCancelled)
        {
            pull.Error = reply.Error.IsPresent() ? reply.Error.At("message").Text() ?? "" : null;
        }

        if (wasCancelled || reply.AsksForRetry)
        {
            Send([pull]);
            return false;
        }

        pull.WasRefused = reply.Error.IsPresent();
        pull.Answer = pull.WasRefused ? pull.Answer : Diagnostic.ListFrom(reply.Result.At("items"));
        if (pull.Source.HasInterFileDependencies)
        {
            // An editor pulls the other documents once the changed one has its answer.
            Send(TimedPulls.Where(next => !next.WasAsked && next.Source.Identifier == pull.Source.Identifier));
        }

        return pull.Document == timed;
    }

    /// <summary>
    /// Pulls once more, as no editor would, to help explain a failure. Returns the list, or null if no answer comes in
    /// time.
    /// </summary>
    public async Task<IReadOnlyList<Diagnostic>?> PollAsync(TimeSpan limit, CancellationToken cancellation)
    {
        var waiting = Stopwatch.StartNew();
        Send(TimedPulls);
        while (IsWaitingForList && waiting.Elapsed < limit)
        {
            if (await session.NextEventAsync(limit - waiting.Elapsed, cancellation) is Replied reply)
            {
                Take(reply);
            }
        }

        return IsWaitingForList ? null : List;
    }

    private void Send(IEnumerable<Pull> due)
    {
        if (due.SelectMany(Ask).ToList() is { Count: > 0 } messages)
        {
            _ = session.Transport.SendAsync(messages);
        }
    }

    /// <summary>
    /// Returns the messages that start a pull. If one is already in flight, it is cancelled instead, and the new pull
    /// is sent when its reply arrives.
    /// </summary>
    private object[] Ask(Pull pull)
    {
        if (pull.InFlight is not { } stale)
        {
            (pull.InFlight, pull.WasAsked) = (session.Client.NextId(), true);
            return [Messages.Pull(pull.InFlight.Value, pull.Document.Uri, pull.Source.Identifier)];
        }

        object[] cancellation = pull.IsCancelled ? [] : [Messages.Cancel(stale)];
        pull.IsCancelled = true;
        return cancellation;
    }

    /// <summary>Returns a pull for each document and each source that is currently registered for it.</summary>
    private List<Pull> CurrentPulls() =>
        [
            .. from document in changed.Union([timed])
            from source in SourcesFor(document)
            select PullOf(document, source),
        ];

    private Pull PullOf(EditorDocument document, PullSource source)
    {
        var pull = pulls.Find(known => known.Document == document && known.Source.Identifier == source.Identifier);
        if (pull is null)
        {
            pulls.Add(pull = new Pull(document, source));
        }

        return pull;
    }

    private IEnumerable<PullSource> SourcesFor(EditorDocument document)
    {
        var traits = session.Client.Traits;
        var sources = traits
            .PullSources.Values.Where(source => source.IsFor(document.Language, document.Path))
            .OrderByDescending(source => source.HasInterFileDependencies)
            .DistinctBy(source => source.Identifier);
        return session.Subject.Diagnostics switch
        {
            DiagnosticsMode.Pull => sources.DefaultIfEmpty(Unlisted),
            DiagnosticsMode.Auto when !traits.SignalsPassEnd => sources,
            _ => [],
        };
    }

    /// <summary>The state of the pulls of one document from one source.</summary>
    private sealed class Pull(EditorDocument document, PullSource source)
    {
        public EditorDocument Document => document;

        public PullSource Source => source;

        public bool WasAsked { get; set; }

        /// <summary>The id of the request that is in flight, or null if none is.</summary>
        public int? InFlight { get; set; }

        /// <summary>Whether the request in flight was cancelled, so that its reply will be discarded.</summary>
        public bool IsCancelled { get; set; }

        public IReadOnlyList<Diagnostic>? Answer { get; set; }

        public string? Error { get; set; }

        /// <summary>
        /// Whether the source answered with an error. It is then not asked again until a refresh or a change.
        /// </summary>
        public bool WasRefused { get; set; }
    }
}
