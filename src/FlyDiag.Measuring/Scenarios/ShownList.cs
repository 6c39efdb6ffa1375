using FlyDiag.Measuring.Lsp;

namespace FlyDiag.Measuring.Scenarios;

/// <summary>
/// Merges pulled and pushed diagnostics into the one list that an editor would show, and reports each state of that
/// list to the observation.
/// </summary>
/// <param name="addsPushes">Whether pushed diagnostics are added to the list, even if the server is pulled.</param>
internal sealed class ShownList(Observation observation, Puller puller, PushedLists pushes, bool addsPushes)
{
    private bool hasRoundChangedList;
    private bool isFirstRound = true;

    /// <summary>Whether the subject pushed diagnostics that are left out of the list.</summary>
    public bool LeavesOutPushes => !TakesPushes && pushes.HadDiagnostics;

    private bool TakesPushes => addsPushes || !puller.IsUsed;

    /// <summary>Processes pushed diagnostics, and returns whether they changed the list.</summary>
    public bool Take(Published publication)
    {
        pushes.Add(publication);
        return ShowPushes();
    }

    public void Take(Replied reply)
    {
        if (!puller.Take(reply))
        {
            return;
        }

        if (!puller.IsUsed)
        {
            ShowPushes();
            return;
        }

        IReadOnlyList<Diagnostic> list = [.. puller.List, .. addsPushes ? pushes.Latest : []];
        hasRoundChangedList |= !reply.Error.IsPresent() && observation.Show(reply.Arrived, list);
        if (!puller.IsWaitingForList)
        {
            EndRound(reply.Arrived, list);
        }
    }

    /// <summary>
    /// Handles the moment at which every source has replied, which is the end signal of a pulled server. A refresh that
    /// brought nothing new does not lengthen the total.
    /// </summary>
    private void EndRound(long arrived, IReadOnlyList<Diagnostic> list)
    {
        if (observation.List is not null)
        {
            observation.Screen.Show(arrived, list);
        }

        if (observation.Fault is null && (hasRoundChangedList || (isFirstRound && !observation.HasEnded)))
        {
            observation.End(arrived);
        }

        (hasRoundChangedList, isFirstRound) = (false, false);
    }

    private bool ShowPushes()
    {
        var hasChanged = false;
        foreach (var (publication, isCurrent) in TakesPushes ? pushes.TakeUnseen() : [])
        {
            IReadOnlyList<Diagnostic> list = [.. puller.List, .. publication.Diagnostics];
            observation.Screen.Show(publication.Arrived, list);
            hasChanged |= isCurrent && observation.Show(publication.Arrived, list);
        }

        return hasChanged;
    }
}
