using FlyDiag.Results.Model;

namespace FlyDiag.Measuring.Sessions;

/// <summary>
/// What the harness has learnt about the behaviour of one subject. It is kept across launches, so that the time to find
/// out each fact is spent only once.
/// </summary>
internal sealed class SubjectProfile
{
    private const int MostWarnings = 5;
    private const int LongestWarning = 300;

    private readonly List<string> warnings = [];
    private readonly Dictionary<string, CaseProfile> cases = [];

    /// <summary>
    /// Whether the harness has waited for the whole of <see cref="SubjectTimes.Patience"/> after one pass, to see if a
    /// second phase of diagnostics follows.
    /// </summary>
    public bool WasWatchedPatiently { get; set; }

    /// <summary>
    /// Whether the subject asks for a refresh of its semantic tokens after a change. Null until the harness has seen a
    /// refresh or waited for one.
    /// </summary>
    public bool? RefreshesTokens { get; set; }

    /// <summary>The longest time for which the subject was silent within a pass and then continued.</summary>
    public TimeSpan LongestPause { get; set; }

    public TimeSpan LongestPass { get; set; }

    /// <summary>
    /// Whether the subject was still busy at the end of <see cref="SubjectTimes.StartupTimeout"/>, in which case
    /// waiting for it to rest is useless.
    /// </summary>
    public bool NeverRests { get; set; }

    /// <summary>
    /// Whether the subject is given private folders for daemon sockets, because it was seen to use a daemon that it had
    /// not started.
    /// </summary>
    public bool IsIsolated { get; set; }

    /// <summary>The duration of the very first pass over each document, by the document's path.</summary>
    public Dictionary<string, TimeSpan> FirstPasses { get; } = [];

    /// <summary>
    /// The harness's warnings about the user's files. They are kept apart from <see cref="Warnings"/>, which could
    /// crowd them out, and which are quoted as the server's words when it fails.
    /// </summary>
    public SortedSet<string> FileWarnings { get; } = new(StringComparer.Ordinal);

    /// <summary>The first few distinct warnings from or about the server.</summary>
    public IReadOnlyList<string> Warnings
    {
        get
        {
            lock (warnings)
            {
                return [.. warnings];
            }
        }
    }

    public CaseProfile Of(string caseName) =>
        cases.TryGetValue(caseName, out var known) ? known : cases[caseName] = new CaseProfile();

    public void Warn(string text)
    {
        text = text.Trim();
        text = text.Length > LongestWarning ? text[..LongestWarning] + "…" : text;
        lock (warnings)
        {
            if (warnings.Count < MostWarnings && !warnings.Contains(text))
            {
                warnings.Add(text);
            }
        }
    }
}

/// <summary>What the harness has learnt about the behaviour of one subject on one case.</summary>
internal sealed class CaseProfile
{
    /// <summary>Whether the case has been primed once, which takes up to two untimed passes.</summary>
    public bool IsPrimed { get; set; }

    /// <summary>How the last pass ended, for each kind of change (<c>Expectation.Kind</c>).</summary>
    public Dictionary<int, UsualPass> UsualPasses { get; } = [];

    /// <summary>The peak memory of child processes that live only during a pass.</summary>
    public long TransientBytes { get; set; }

    /// <summary>
    /// Whether the document's local names can be changed without changing its diagnostics; null until tried.
    /// </summary>
    public bool? CanRenameLocals { get; set; }

    /// <summary>Whether the checks that follow the first launch's samples have run, or are to be skipped.</summary>
    public bool WasReviewed { get; set; }

    /// <summary>
    /// The names of the requests for which the case is flagged, because the subject's first replies to them in a launch
    /// were empty.
    /// </summary>
    public SortedSet<string> EmptyRequests { get; } = [];

    public List<Flag> Flags { get; } = [];
}

/// <summary>
/// How a subject's passes end after one kind of change. This decides how long a later sample waits for more
/// diagnostics.
/// </summary>
internal sealed class UsualPass
{
    /// <summary>A hash of the lines, codes and severities of the last pass's final diagnostics.</summary>
    public int ListHash { get; set; }

    /// <summary>
    /// The longest time for which a list that already looked final was shown, and then changed anyway.
    /// </summary>
    public TimeSpan LongestFalseEnd { get; set; }

    /// <summary>
    /// How long the subject keeps working after the end of its total time. Another subject's sample must wait until
    /// that work is over.
    /// </summary>
    public TimeSpan Tail { get; set; }

    /// <summary>The number of passes in a row after which the subject did no such late work.</summary>
    public int PassesWithoutTail { get; set; }
}
