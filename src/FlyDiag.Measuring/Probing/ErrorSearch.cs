using FlyDiag.Measuring.Scenarios;
using FlyDiag.Measuring.Sessions;
using FlyDiag.Results.Model;

namespace FlyDiag.Measuring.Probing;

/// <summary>An inserted line that a server reports, with its position and the server's message.</summary>
internal sealed record FoundError(int Line, string Insert, string Message);

/// <summary>The result of an <see cref="ErrorSearch"/>.</summary>
/// <param name="MissingSettings">The sections of the settings that the server asked for and did not get.</param>
/// <param name="Failure">Why the last try failed, if nothing was found.</param>
internal sealed record SearchOutcome(FoundError? Found, IReadOnlyList<string> MissingSettings, SubjectFailure? Failure);

/// <summary>
/// Inserts faulty lines into a file until the server reports one, to find an edit that can be measured on a user's
/// file.
/// </summary>
internal static class ErrorSearch
{
    /// <summary>
    /// The search gives up after this many tries if in all of them the server was silent, refused the pull, or lacked
    /// settings that it had asked for. Such a server is not going to report anything.
    /// </summary>
    private const int MostSilentTries = 3;

    /// <summary>
    /// How long an idle server is waited for. This is longer than any server waits for typing to pause.
    /// </summary>
    private static readonly TimeSpan IdleTimeout = TimeSpan.FromSeconds(2);

    /// <param name="trying">Called with each candidate before it is tried.</param>
    public static async Task<SearchOutcome> RunAsync(
        Subject subject,
        Document file,
        Action<Document> trying,
        CancellationToken cancellation
    )
    {
        var impatient = subject with
        {
            Times = subject.Times with { IdleTimeout = IdleTimeout, Patience = subject.Times.Quiet },
        };
        var profile = new SubjectProfile();
        Session? session = null;
        try
        {
            session = new Session(impatient, profile, tracePath: null);
            await session.InitializeAsync(cancellation);
            await Readiness.AwaitSignalAsync(session, cancellation);
            var found = await SearchAsync(session, file, trying, cancellation);
            return new SearchOutcome(found, [.. session.Client.MissingSettings], null);
        }
        catch (SubjectFailedException failure)
        {
            var logged = profile
                .Warnings.Where(warning => !failure.Message.Contains(warning, StringComparison.Ordinal))
                .Take(1)
                .Select(warning => $"it logged: {warning}");
            var detail = string.Join("; ", [failure.Message, .. logged]);
            return new SearchOutcome(
                null,
                [.. session?.Client.MissingSettings ?? []],
                new SubjectFailure(failure.Status, detail, session?.Process.StderrTail)
            );
        }
        finally
        {
            await (session?.DisposeAsync() ?? ValueTask.CompletedTask);
        }
    }

    /// <summary>
    /// Returns the first error that quotes the marker and changes no diagnostic elsewhere. If a place has only lesser
    /// errors, returns the best of those and tries no further place.
    /// </summary>
    private static async Task<FoundError> SearchAsync(
        Session session,
        Document file,
        Action<Document> trying,
        CancellationToken cancellation
    )
    {
        List<(FoundError Error, bool IsNamed, int OtherChanges)> found = [];
        SubjectFailedException? failure = null;
        var silentTries = 0;
        foreach (var place in ErrorPlaces.In(file.Text))
        {
            foreach (var insert in ErrorKinds.For(file.Language))
            {
                var candidate = file with { EditLine = place.Line, Insert = place.Indent + insert };
                trying(candidate);
                try
                {
                    found.Add(await TryAsync(session, candidate, cancellation));
                }
                catch (SubjectFailedException missed) when (missed.Status != CaseStatus.Crashed)
                {
                    failure = missed;
                    var isSilent =
                        missed.Status == CaseStatus.Timeout
                        || missed.WasRefused
                        || (session.Subject.Settings is null && session.Client.MissingSettings.Any());

                    // After one failure that is not silent, the count stays at -1 and never ends the search.
                    silentTries = isSilent && silentTries >= 0 ? silentTries + 1 : -1;
                    if (!missed.WasIdle || (found.Count == 0 && silentTries >= MostSilentTries))
                    {
                        throw;
                    }
                }

                if (found is [.., { IsNamed: true, OtherChanges: 0 } best])
                {
                    return best.Error;
                }
            }

            if (found.Count > 0)
            {
                return found.MinBy(tried => (tried.OtherChanges > 0, !tried.IsNamed, tried.OtherChanges)).Error;
            }
        }

        throw failure!;
    }

    /// <summary>Tries one candidate, and throws if the server does not report it.</summary>
    /// <returns>
    /// The error, whether it quotes the marker, and by how many the inserted line changes the number of diagnostics
    /// elsewhere.
    /// </returns>
    private static async Task<(FoundError, bool, int)> TryAsync(
        Session session,
        Document candidate,
        CancellationToken cancellation
    )
    {
        var editor = new Editor(
            session,
            new Case("search", Scenario.Edit, candidate),
            MarkedText.WithInsertedLine(candidate)
        );
        try
        {
            // A server that is still loading may report anything, so the error must be seen to disappear and come back
            // with the line.
            await editor.ApplyAsync(editor.Opening(Marker.New()), cancellation);
            await Readiness.AwaitRestAsync(session, cancellation);
            var without = await editor.ApplyAsync(editor.Editing(null), cancellation);
            var with = await editor.ApplyAsync(editor.Editing(Marker.New()), cancellation);
            var own = with.List!.Where(with.Expectation.IsOwn).OrderByDescending(with.Expectation.NamesMarker).First();
            var elsewhere = with.List!.Count(diagnostic => !editor.Main.Text.Changes(diagnostic.Line));
            return (
                new FoundError(candidate.EditLine, candidate.Insert, own.Message),
                with.Expectation.NamesMarker(own),
                Math.Abs(elsewhere - without.List!.Count)
            );
        }
        finally
        {
            await editor.SendAsync([editor.Main.Close()], cancellation);
        }
    }
}
