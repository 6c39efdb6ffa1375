using FlyDiag.Input;
using FlyDiag.Measuring;
using FlyDiag.Results.Causes;
using FlyDiag.Results.Changes;
using FlyDiag.Results.Model;

namespace FlyDiag.Workflows.Causes;

/// <summary>Two revisions' profiles of one case.</summary>
internal sealed record ProfilePair(RecordedCase Base, RecordedCase Head)
{
    /// <summary>A function that grew by less than this share of the slower profile may be noise.</summary>
    private const double NoiseShare = 0.02;

    /// <summary>
    /// A function that explains less than this share of the change in wall-clock time is not its cause.
    /// </summary>
    private const double LeastOfChange = 0.05;

    /// <summary>
    /// Waiting is reported only above this share of a sample's time, since two profiles that are taken one after the
    /// other differ by that much anyway.
    /// </summary>
    private const double LeastWaiting = 0.15;

    /// <summary>
    /// The part of the slowdown in which the profiler saw nothing run, or null unless that is most of the slowdown.
    /// </summary>
    public double? WaitingMs
    {
        get
        {
            var unseen = ChangeMs - (Head.Profile.Work - Base.Profile.Work);
            var isMost = ChangeMs > 0 && unseen > Math.Max(ChangeMs / 2, LeastWaiting * Base.ElapsedMs);
            return isMost ? Math.Round(Math.Min(unseen, ChangeMs), 2) : null;
        }
    }

    private double ChangeMs => Head.ElapsedMs - Base.ElapsedMs;

    /// <summary>
    /// Pairs two profiles. The base's may be empty if its samples were too short to matter to the change, since a
    /// profiler on a busy machine can miss every pass that takes less than a millisecond.
    /// </summary>
    /// <exception cref="InputException">A profile that matters is empty.</exception>
    public static ProfilePair Of(RecordedCase before, RecordedCase after)
    {
        var pair = new ProfilePair(before, after);
        after.RequireWork();
        if (before.ElapsedMs > LeastOfChange * pair.ChangeMs)
        {
            before.RequireWork();
        }

        return pair;
    }

    /// <summary>Returns the functions whose time grew. The two subjects must be those that were profiled.</summary>
    public List<FunctionChange> FunctionsThatGrew(Subject before, Subject after)
    {
        var least = Math.Max(NoiseShare * Head.Profile.Work, LeastOfChange * ChangeMs);
        var edited = new EditedCode(after, before);
        return new CauseRanking(Base.Profile, Head.Profile, Verdict.Slower, edited.Contains).Functions(least);
    }
}
