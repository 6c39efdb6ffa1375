using System.Diagnostics;
using FlyDiag.Measuring.Lsp;
using FlyDiag.Results.Model;

namespace FlyDiag.Measuring.Scenarios;

/// <summary>The lists that followed one change, and the times that follow from them.</summary>
internal sealed class Observation(long started, int version, Expectation expectation)
{
    private readonly List<TimelinePoint> timeline = [];
    private TimeSpan? ended;

    public long Started => started;

    public int Version => version;

    public Expectation Expectation => expectation;

    /// <summary>Null until the subject has answered.</summary>
    public IReadOnlyList<Diagnostic>? List { get; private set; }

    public string? Fault { get; private set; } = "reported nothing";

    public TimeSpan? First { get; private set; }

    public TimeSpan LastChange { get; private set; }

    public TimeSpan Total => ended ?? LastChange;

    /// <summary>A hash of the list's lines, codes and severities, which no marker changes.</summary>
    public int Outline { get; private set; }

    /// <summary>Each list that stood, seemingly complete, and then changed after all.</summary>
    public List<(int Outline, TimeSpan Length)> Pauses { get; } = [];

    public IReadOnlyList<TimelinePoint> Timeline => timeline;

    public Attribution? Attribution { get; private set; }

    public bool WasVersioned { get; private set; }

    public TimeSpan CpuTime { get; set; }

    public TimeSpan Elapsed => Stopwatch.GetElapsedTime(started);

    public void Show(long arrived, IReadOnlyList<Diagnostic> list)
    {
        if (arrived < started || (List is not null && List.Count == list.Count && List.ToHashSet().SetEquals(list)))
        {
            return;
        }

        var at = Stopwatch.GetElapsedTime(started, arrived);
        if (Fault is null)
        {
            Pauses.Add((Outline, at - LastChange));
        }

        (List, LastChange, Fault) = (list, at, expectation.FaultOf(list));
        Outline = list.Aggregate(0, (sum, found) =>
            unchecked(sum + HashCode.Combine(found.Line, found.Code, found.IsError))
        );
        First ??= list.Any(expectation.IsOwn) ? at : null;
        if (First is not null)
        {
            timeline.Add(new TimelinePoint(Math.Round(at.TotalMilliseconds, 3), list.Count));
        }
    }

    /// <summary>
    /// A publication for an older version is dropped, unless it names the marker and so proves its version wrong.
    /// </summary>
    public void Show(Published publication)
    {
        WasVersioned |= publication.Version is not null;
        if (!(publication.Version < version) || publication.Diagnostics.Any(expectation.NamesMarker))
        {
            Show(publication.Arrived, publication.Diagnostics);
        }
    }

    public void End(long arrived, Attribution? attribution = null) =>
        (ended, Attribution) = (Stopwatch.GetElapsedTime(started, arrived), attribution);

    /// <summary>A subject that answered is wrong; one that did not has timed out.</summary>
    public SubjectFailedException GiveUp(TimeSpan timeout, string? advice = null)
    {
        var (status, cause) = Fault is null
            ? (CaseStatus.Timeout, "had not finished")
            : (List is null ? CaseStatus.Timeout : CaseStatus.Wrong, Fault);
        return new SubjectFailedException(
            status,
            FormattableString.Invariant(
                $"{cause} within {timeout.TotalSeconds} s{(advice is null ? "" : "; ")}{advice}"
            )
        );
    }
}
