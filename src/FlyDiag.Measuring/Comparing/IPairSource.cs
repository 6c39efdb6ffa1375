using FlyDiag.Results.Model;

namespace FlyDiag.Measuring.Comparing;

/// <summary>
/// Launches two revisions of one subject side by side. The revisions are real ones, or those of a simulation.
/// </summary>
internal interface IPairSource
{
    Task<PairedLaunch> LaunchAsync(LaunchPlan plan, CancellationToken cancellation);
}

/// <summary>The cases that one launch is to measure, and how.</summary>
/// <param name="StartTogether">
/// Whether both sides start at once. That is quicker, but each start then slows the other.
/// </param>
/// <param name="TimeLimit">The time after which no case but the first may begin, or null for no limit.</param>
internal sealed record LaunchPlan(IReadOnlyList<CasePlan> Cases, bool StartTogether, TimeSpan? TimeLimit)
{
    /// <inheritdoc cref="Sampling.SamplingPlan.IsRough"/>
    public bool IsRough { get; init; }
}

/// <summary>
/// The limits for one case in one launch. Rounds are taken until either limit is reached, but there are at least
/// <see cref="LeastRounds"/>.
/// </summary>
internal sealed record CasePlan(string Case, int MostRounds, TimeSpan Time)
{
    /// <summary>One pair alone does not show how pairs scatter.</summary>
    public const int LeastRounds = 2;
}

/// <summary>The results of one launch of both sides.</summary>
internal sealed record PairedLaunch(IReadOnlyList<CasePair> Cases, TimeSpan Elapsed)
{
    public (double Base, double Head)? StartupMs { get; init; }

    public bool StartedTogether { get; init; }

    /// <summary>The time that went into starting, priming and warming up.</summary>
    public TimeSpan Overhead =>
        Cases.Aggregate(Elapsed, (remaining, pair) => remaining - (pair.RoundTime * pair.Head.SampleCount));
}

/// <summary>Both sides' results on one case in one launch.</summary>
/// <param name="RoundTime">The wall time of one pair.</param>
internal sealed record CasePair(CaseResult Base, CaseResult Head, TimeSpan RoundTime)
{
    public bool HasFailed => Base.Status != CaseStatus.Ok || Head.Status != CaseStatus.Ok;
}
