using FlyDiag.Results.Model;

namespace FlyDiag.Measuring.Sessions;

/// <summary>
/// What the harness has learnt of one subject. It outlasts the launches, so that each lesson is paid for once.
/// </summary>
internal sealed class SubjectProfile
{
    private const int MostWarnings = 5;
    private const int LongestWarning = 300;

    private readonly List<string> warnings = [];
    private readonly Dictionary<string, CaseProfile> cases = [];

    /// <summary>A pass has been watched for the whole of <see cref="SubjectTimes.Patience"/>.</summary>
    public bool WasWatchedPatiently { get; set; }

    /// <summary>
    /// It follows a change with a refresh of its semantic tokens. This is null until that was waited for.
    /// </summary>
    public bool? RefreshesTokens { get; set; }

    /// <summary>The longest that it fell silent within a pass, and then went on.</summary>
    public TimeSpan LongestPause { get; set; }

    public TimeSpan LongestPass { get; set; }

    /// <summary>
    /// It was still busy at the end of <see cref="SubjectTimes.StartupTimeout"/>, so waiting is of no use.
    /// </summary>
    public bool NeverRests { get; set; }

    /// <summary>It found another's daemon, and so is given folders of its own to look in.</summary>
    public bool IsIsolated { get; set; }

    /// <summary>How long each document's very first pass took, by its path.</summary>
    public Dictionary<string, TimeSpan> FirstPasses { get; } = [];

    /// <summary>
    /// The harness's warnings about the user's files. They are kept apart from the server's own, which could crowd
    /// them out and are quoted as its words when it fails.
    /// </summary>
    public SortedSet<string> FileWarnings { get; } = new(StringComparer.Ordinal);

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

/// <summary>The same for one of its cases.</summary>
internal sealed class CaseProfile
{
    /// <summary>Its first two passes are behind it.</summary>
    public bool IsPrimed { get; set; }

    /// <summary>By the kind of change.</summary>
    public Dictionary<int, UsualPass> UsualPasses { get; } = [];

    /// <summary>The memory of children that live only during a pass.</summary>
    public long TransientBytes { get; set; }

    /// <summary>
    /// Whether the document's local names can be changed without changing its diagnostics; null until tried.
    /// </summary>
    public bool? CanRenameLocals { get; set; }

    public bool WasReviewed { get; set; }

    /// <summary>These requests have had empty replies before any other, and are flagged for it.</summary>
    public SortedSet<string> EmptyRequests { get; } = [];

    public List<Flag> Flags { get; } = [];
}

/// <summary>How the last pass of one kind ended.</summary>
internal sealed class UsualPass
{
    public int Outline { get; set; }

    /// <summary>The longest that a list with the final outline stood, and changed all the same.</summary>
    public TimeSpan Relapse { get; set; }

    /// <summary>How long after the total the subject goes on working. A rival's sample must wait for that.</summary>
    public TimeSpan Tail { get; set; }

    public int PassesWithoutTail { get; set; }
}
