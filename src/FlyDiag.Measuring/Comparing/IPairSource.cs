using FlyDiag.Results.Model;

namespace FlyDiag.Measuring.Comparing;

/// <summary>Two revisions of one subject that can be launched side by side: real ones, or a simulation's.</summary>
internal interface IPairSource
{
    Task<PairedLaunch> LaunchAsync(LaunchPlan plan, CancellationToken cancellation);
}

/// <param name="StartTogether">Quicker, but each start then slows the other.</param>
/// <param name="TimeLimit">No case but the first begins after this.</param>
internal sealed record LaunchPlan(IReadOnlyList<CasePlan> Cases, bool StartTogether, TimeSpan? TimeLimit)
{
    /// <inheritdoc cref="Sampling.SamplingPlan.IsRough"/>
    public bool IsRough { get; init; }
}

/// <summary>Rounds are taken until either limit is reached, but at least <see cref="LeastRounds"/>.</summary>
internal sealed record CasePlan(string Case, int MostRounds, TimeSpan Time)
{
    /// <summary>One pair alone does not show how pairs scatter.</summary>
    public const int LeastRounds = 2;
}

internal sealed record PairedLaunch(IReadOnlyList<CasePair> Cases, TimeSpan Elapsed)
{
    public (double Base, double Head)? StartupMs { get; init; }

    public bool StartedTogether { get; init; }

    /// <summary>The time that went into starting, priming and warming up.</summary>
    public TimeSpan Overhead =>
        Cases.Aggregate(Elapsed, (left, pair) => left - (pair.RoundTime * pair.Head.SampleCount));
}

/// <summary>Both sides' results on one case in one launch.</summary>
/// <param name="RoundTime">The wall time of one pair.</param>
internal sealed record CasePair(CaseResult Base, CaseResult Head, TimeSpan RoundTime)
{
    public bool HasFailed => Base.Status != CaseStatus.Ok || Head.Status != CaseStatus.Ok;
}
