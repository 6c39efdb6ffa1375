using FlyDiag.Measuring.Lsp;
using FlyDiag.Measuring.Sessions;
using FlyDiag.Results.Model;

namespace FlyDiag.Measuring.Scenarios;

/// <summary>
/// Builds the failure message for a change that a subject did not report: what the subject did instead, and what the
/// user can try.
/// </summary>
internal sealed class FailureAdvice(
    Session session,
    Observation observation,
    Puller puller,
    PushedLists pushes,
    EditorChange change
)
{
    private const int SectionsNamed = 4;
    private const int DiagnosticsQuoted = 3;
    private const int LongestQuote = 200;

    private bool MissedMarker => observation is { First: null, Expectation.Marker: not null };

    /// <summary>
    /// Returns the exception that fails the case. The status is <c>wrong</c> if the subject refused a pull or sent an
    /// incorrect list, and <c>timeout</c> otherwise.
    /// </summary>
    /// <param name="when">The phrase that follows the fault in the message, such as "within 30 s".</param>
    public async Task<SubjectFailedException> FailureAsync(string when, bool wasIdle, CancellationToken cancellation)
    {
        var (wasRefused, causes) = (puller.WasRefused, Causes().ToList());
        var unasked = await WhyOnlyPollingFindsItAsync(cancellation);
        var hasAnswered = wasRefused || observation is { Fault: not null, List: not null };
        return new SubjectFailedException(
            hasAnswered ? CaseStatus.Wrong : CaseStatus.Timeout,
            string.Join(
                "; ",
                [$"{observation.Fault ?? "had not finished"} {when}", .. unasked is null ? causes : [unasked]]
            )
        )
        {
            WasIdle = wasIdle,
            WasRefused = wasRefused,
            WhyUnasked = unasked,
        };
    }

    /// <summary>
    /// Returns a phrase that quotes the diagnostics that came in place of the marker's, or nothing if there are none.
    /// Unexpected diagnostics come first, ordered by their distance from the marker's line.
    /// </summary>
    public IEnumerable<string> ReportedInstead()
    {
        if (!MissedMarker || observation.List is not { Count: > 0 } list)
        {
            yield break;
        }

        var expectation = observation.Expectation;
        var quoted = list.OrderBy(found => expectation.Untouched.Any(expected => expected.Line == found.Line))
            .ThenBy(found => Math.Abs(found.Line - expectation.MarkerLines.Min()))
            .Take(DiagnosticsQuoted);
        var more = list.Count > DiagnosticsQuoted ? $" and {list.Count - DiagnosticsQuoted} more" : "";
        yield return $"it reported {string.Join(", ", quoted.Select(Quote))}{more}";
    }

    private static string Quote(Diagnostic diagnostic)
    {
        var message = diagnostic.Message.ReplaceLineEndings(" ").Trim();
        message = message.Length > LongestQuote ? message[..LongestQuote] + "…" : message;
        return $"{diagnostic.Code} \"{message}\" on line {diagnostic.Line + 1}".TrimStart();
    }

    /// <summary>
    /// Pulls once more. If that finds the correct list, returns why no editor would have sent that pull, and otherwise
    /// null.
    /// </summary>
    private async Task<string?> WhyOnlyPollingFindsItAsync(CancellationToken cancellation)
    {
        if (observation.Fault is null || puller.IsWaiting || !(puller.IsUsed || puller.WasRefused))
        {
            return null;
        }

        var reason = puller.HasNotAsked
            ? "no editor would ask about the other open file: its pulled diagnostics have no 'interFileDependencies', "
                + "and it asked for no refresh"
            : "a later pull had the right list, but no editor would send one: it did not ask for "
                + "workspace/diagnostic/refresh";
        var polled = await puller.PollAsync(session.Subject.Times.IdleTimeout, cancellation);
        return polled is not null && observation.Expectation.FaultOf(polled) is null ? reason : null;
    }

    private IEnumerable<string> Causes()
    {
        if (puller.Error is { } error)
        {
            yield return error;
        }

        if (puller.IsWaitingForCancelled)
        {
            yield return "it never replied to a cancelled pull, and an editor sends the next only after that reply";
        }

        if (!session.Client.IsReady)
        {
            yield return $"it never sent {session.Subject.Ready}, which 'ready' waits for";
        }

        if (observation.Fault is null)
        {
            yield return session.Subject.Done is { } done
                ? $"it never sent {done}, which 'done' waits for"
                : "it went on changing its list, or left a request open";
        }
        else if (puller.IsUsed && !change.AddsPushes && pushes.Latest.Any(observation.Expectation.IsOwn))
        {
            yield return "it pushed the error instead, so try diagnostics = \"push\"";
        }
        else
        {
            foreach (var cause in ReportedInstead().Concat(ThingsToTry()))
            {
                yield return cause;
            }
        }
    }

    private IEnumerable<string> ThingsToTry()
    {
        if (MissedMarker && observation.List is null or [] && pushes.Elsewhere is { } elsewhere)
        {
            yield return $"for {elsewhere.Uri} it reported {Quote(elsewhere.Diagnostics[0])}";
        }
        else if (MissedMarker && observation.List is [])
        {
            yield return "its list was empty: if the rule is off, turn it on in 'settings' or the project's own files";
        }

        if (MissedMarker && observation.List is not null)
        {
            yield return "'flydiag init FILE -- COMMAND' searches for a 'line' and an 'insert' that it reports";
        }

        if (
            session.Profile.LongestPass == TimeSpan.Zero
            && session.Client.MissingSettings.Take(SectionsNamed).ToList() is { Count: > 0 } sections
        )
        {
            yield return sections is [""]
                ? "it asked for its settings and got none, so try settings = {}"
                : $"it asked for the settings '{string.Join("', '", sections)}' and got none, "
                    + $"so try settings = {{ \"{sections[0]}\" = {{}} }}";
        }

        if (session.Startup is null && session.Profile.LongestPass > TimeSpan.Zero && observation.List is null)
        {
            yield return "an earlier launch answered, so it may lose a file that is opened while it asks for its "
                + "settings; try giving them in 'initialization_options'";
        }
        else if (observation.First is null && session.Client.Traits.WantsSave && !change.AddsPushes)
        {
            yield return "it may check only on saving, so try --scenario save";
        }
    }
}
