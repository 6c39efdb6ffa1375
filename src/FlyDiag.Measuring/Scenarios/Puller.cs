using System.Diagnostics;
using FlyDiag.Measuring.Lsp;
using FlyDiag.Measuring.Sessions;

namespace FlyDiag.Measuring.Scenarios;

/// <summary>
/// Pulls diagnostics during one sample when VS Code's client would: after a change or a refresh, never by polling,
/// and with one request in flight for each source and document.
/// </summary>
/// <param name="timed">The document whose list is wanted.</param>
/// <param name="changed">The documents that the sample opens or edits.</param>
internal sealed class Puller(Session session, EditorDocument timed, IReadOnlyList<EditorDocument> changed)
{
    /// <summary>For a server that must be pulled though it lists no source. It may depend on anything.</summary>
    private static readonly PullSource Unlisted = new(null, default) { HasInterFileDependencies = true };

    private readonly List<Pull> pulls = [];
    private long lastChange;

    /// <summary>False where there is no source, or where all have refused and pushes may stand in.</summary>
    public bool IsUsed =>
        session.Subject.Diagnostics == DiagnosticsMode.Pull
        || OfTimed.Any(pull => pull.Answer is not null || !pull.WasRefused);

    public bool IsWaiting => pulls.Exists(pull => pull.InFlight is not null);

    /// <summary>The same, for the timed document alone.</summary>
    public bool IsWaitingForList => OfTimed.Any(pull => pull.InFlight is not null);

    public bool IsWaitingForCancelled => pulls.Exists(pull => pull.IsCancelled);

    public bool WasRefused => OfTimed.Any(pull => pull.WasRefused);

    /// <summary>No source has been asked about the timed document, since only another has changed.</summary>
    public bool HasNotAsked => !OfTimed.Any(pull => pull.WasAsked);

    /// <summary>What a source said whose last reply was an error.</summary>
    public string? Error =>
        OfTimed.Select(pull => pull.Error).OfType<string>().FirstOrDefault() is { } message
            ? $"its reply to {ServerTraits.PullMethod} was the error \"{message}\""
            : null;

    public IReadOnlyList<Diagnostic> List => [.. OfTimed.SelectMany(pull => pull.Answer ?? [])];

    private IEnumerable<Pull> OfTimed => pulls.Where(pull => pull.Document == timed);

    /// <summary>The messages that go with a change.</summary>
    public List<object> AfterChange()
    {
        lastChange = Stopwatch.GetTimestamp();
        return [.. CurrentPulls().Where(pull => changed.Contains(pull.Document)).SelectMany(Ask)];
    }

    /// <summary>The answers so far are of an older text.</summary>
    public void Forget() => pulls.ForEach(pull => pull.Answer = null);

    public void Take(PullInvited invitation)
    {
        var known = pulls.ToList();
        var invited = CurrentPulls()
            .Where(pull => !known.Contains(pull) || (invitation.Arrived > lastChange && invitation.IsFor(pull.Source)));
        Send(invited);
    }

    /// <summary>True if a source has had its say about the timed document.</summary>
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
            // The editor turns to the other documents when the changed one has its answer.
            Send(OfTimed.Where(other => !other.WasAsked && other.Source.Identifier == pull.Source.Identifier));
        }

        return pull.Document == timed;
    }

    /// <summary>Asks once more, as no editor would, to explain a failure. Null if there is no answer in time.</summary>
    public async Task<IReadOnlyList<Diagnostic>?> PollAsync(TimeSpan limit, CancellationToken cancellation)
    {
        var waiting = Stopwatch.StartNew();
        Send(OfTimed);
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

    /// <summary>A request that is in flight is cancelled, and the next waits for its reply.</summary>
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

    /// <summary>One for each document and each source that is registered for it now.</summary>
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

    /// <summary>How one source stands with one document.</summary>
    private sealed class Pull(EditorDocument document, PullSource source)
    {
        public EditorDocument Document => document;

        public PullSource Source => source;

        public bool WasAsked { get; set; }

        /// <summary>The request's id.</summary>
        public int? InFlight { get; set; }

        /// <summary>The reply in flight will be thrown away.</summary>
        public bool IsCancelled { get; set; }

        public IReadOnlyList<Diagnostic>? Answer { get; set; }

        public string? Error { get; set; }

        /// <summary>It is not asked again before a refresh or a change.</summary>
        public bool WasRefused { get; set; }
    }
}
