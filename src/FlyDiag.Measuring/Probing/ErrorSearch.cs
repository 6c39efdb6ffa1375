using FlyDiag.Measuring.Scenarios;
using FlyDiag.Measuring.Sessions;
using FlyDiag.Results.Model;

namespace FlyDiag.Measuring.Probing;

/// <summary>A place and a line that a server reports.</summary>
internal sealed record FoundError(int Line, string Insert, string Message);

/// <param name="MissingSettings">The sections that the server asked for and did not get.</param>
/// <param name="Failure">Why the last try failed, if nothing was found.</param>
internal sealed record SearchOutcome(FoundError? Found, IReadOnlyList<string> MissingSettings, SubjectFailure? Failure);

/// <summary>Types wrong lines into a file until the server reports one.</summary>
internal static class ErrorSearch
{
    /// <summary>
    /// A server that has said nothing after this many tries, or lacks settings that it asked for, is not going to.
    /// </summary>
    private const int MostSilentTries = 3;

    /// <summary>Longer than any server waits for typing to pause.</summary>
    private static readonly TimeSpan IdleTimeout = TimeSpan.FromSeconds(2);

    /// <param name="trying">Told of each line and place.</param>
    public static async Task<SearchOutcome> RunAsync(
        Subject subject,
        Document file,
        Action<Document> trying,
        CancellationToken cancellation
    )
    {
        var hurried = subject with
        {
            Times = subject.Times with { IdleTimeout = IdleTimeout, Patience = subject.Times.Quiet },
        };
        var profile = new SubjectProfile();
        Session? session = null;
        try
        {
            session = new Session(hurried, profile, tracePath: null);
            await session.InitializeAsync(cancellation);
            await Readiness.AwaitSignalAsync(session, cancellation);
            var found = await SearchAsync(session, file, trying, cancellation);
            return new SearchOutcome(found, [.. session.Client.MissingSettings], null);
        }
        catch (SubjectFailedException failure)
        {
            var said = profile
                .Warnings.Where(warning => !failure.Message.Contains(warning, StringComparison.Ordinal))
                .Take(1)
                .Select(warning => $"it logged: {warning}");
            var detail = string.Join("; ", [failure.Message, .. said]);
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
    /// Best is an error that quotes the marker and disturbs nothing else; failing that, the best of the first place
    /// that has any.
    /// </summary>
    private static async Task<FoundError> SearchAsync(
        Session session,
        Document file,
        Action<Document> trying,
        CancellationToken cancellation
    )
    {
        List<(FoundError Error, bool IsNamed, int Others)> found = [];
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
                    silentTries = isSilent && silentTries >= 0 ? silentTries + 1 : -1;
                    if (!missed.WasIdle || (found.Count == 0 && silentTries >= MostSilentTries))
                    {
                        throw;
                    }
                }

                if (found is [.., { IsNamed: true, Others: 0 } best])
                {
                    return best.Error;
                }
            }

            if (found.Count > 0)
            {
                return found.MinBy(one => (one.Others > 0, !one.IsNamed, one.Others)).Error;
            }
        }

        throw failure!;
    }

    /// <returns>The error, whether it quotes the marker, and how many diagnostics the line causes elsewhere.</returns>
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
            // A server that is still loading may report anything, so the line must be seen to come and to go.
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
