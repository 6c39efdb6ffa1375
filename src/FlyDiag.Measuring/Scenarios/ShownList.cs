using FlyDiag.Measuring.Lsp;

namespace FlyDiag.Measuring.Scenarios;

/// <summary>Makes one list of what is pulled and pushed, and shows each state of it to the observation.</summary>
/// <param name="addsPushes">What a pulled server pushes counts too.</param>
internal sealed class ShownList(Observation observation, Puller puller, PushedLists pushes, bool addsPushes)
{
    private bool hasRoundChangedList;
    private bool isFirstRound = true;

    /// <summary>It pushed diagnostics that are not in the list.</summary>
    public bool LeavesOutPushes => !TakesPushes && pushes.HadDiagnostics;

    private bool TakesPushes => addsPushes || !puller.IsUsed;

    /// <summary>True if the list is another than before.</summary>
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

    /// <summary>Every source has replied. A refresh that brought nothing new does not lengthen the total.</summary>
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
