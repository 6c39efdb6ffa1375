using FlyDiag.Results.Model;

namespace FlyDiag.Measuring;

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

    public CaseProfile Of(Case measured) =>
        cases.TryGetValue(measured.Name, out var known) ? known : cases[measured.Name] = new CaseProfile();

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

    /// <summary>By the kind of change: see <see cref="Scenarios.Expectation.Kind"/>.</summary>
    public Dictionary<int, Scenarios.UsualPass> UsualPasses { get; } = [];

    /// <summary>The memory of children that live only during a pass.</summary>
    public long TransientBytes { get; set; }

    /// <summary>
    /// Whether the document's local names can be changed without changing its diagnostics; null until tried.
    /// </summary>
    public bool? CanRenameLocals { get; set; }

    public bool WasReviewed { get; set; }

    public List<Flag> Flags { get; } = [];
}
