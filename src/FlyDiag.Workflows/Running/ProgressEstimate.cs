using FlyDiag.Measuring;
using FlyDiag.Workflows.Selection;

namespace FlyDiag.Workflows.Running;

/// <summary>Estimates how much of a run is done when each case begins, for the progress display.</summary>
internal sealed class ProgressEstimate(Workload workload, int launches)
{
    // These costs are rough seconds per subject. They only have to be right relative to each other.
    private const double LaunchCost = 6;
    private const double CaseCost = 0.7;
    private const double LineCost = 0.0005;

    private readonly double total = launches * workload.Groups.Sum(CostOfLaunch);
    private (CaseGroup? Group, int Launch) current;
    private double done;
    private double underway;

    public SamplingStep Begin(CaseGroup group, int launch, Case measured)
    {
        done += underway;
        underway = CostOf(group, measured) + (current == (group, launch) ? 0 : group.Subjects.Count * LaunchCost);
        current = (group, launch);
        return new SamplingStep($"launch {launch + 1}/{launches} {measured.Name}", done / total);
    }

    private static double CostOfLaunch(CaseGroup group) =>
        (group.Subjects.Count * LaunchCost) + group.Cases.Sum(measured => CostOf(group, measured));

    private static double CostOf(CaseGroup group, Case measured) =>
        group.Subjects.Count * (CaseCost + (LineCost * measured.Document.LineCount));
}
