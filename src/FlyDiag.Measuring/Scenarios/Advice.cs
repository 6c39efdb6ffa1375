using FlyDiag.Measuring.Lsp;
using FlyDiag.Measuring.Sessions;

namespace FlyDiag.Measuring.Scenarios;

/// <summary>What to try when a subject has not reported a change, from what it did instead.</summary>
internal static class Advice
{
    private const int SectionsNamed = 4;

    public static IEnumerable<string> For(
        Session session,
        Observation observation,
        Puller puller,
        Published? pushed,
        Change change
    )
    {
        if (puller.Refusal is { } refusal)
        {
            yield return refusal;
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
            yield break;
        }

        if (puller.IsUsed && pushed?.Diagnostics.Any(observation.Expectation.IsOwn) == true)
        {
            yield return "it pushed the error instead, so try diagnostics = \"push\"";
            yield break;
        }

        if (observation is { List: not null, First: null, Expectation.Marker: not null })
        {
            yield return "the rule for it may be off: turn it on in 'settings' or the project's own files, or "
                + "choose another 'line' or 'insert' ('flydiag init FILE -- COMMAND' searches for one)";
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

        if (observation.First is null && session.Client.Traits.WantsSave && !change.AddsPushes)
        {
            yield return "it may check only on saving, so try --scenario save";
        }
    }
}
